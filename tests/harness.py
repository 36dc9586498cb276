"""Runs the real programs for a test, and talks to them as a user would."""
import http.client
import json
import os
import signal
import socket
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

import yaml

ROOT = Path(__file__).resolve().parent.parent
BUILD = Path(os.environ.get("MODGATE_BUILD", ROOT / "build-test")).resolve()
TOKEN = "token-of-the-tests"
PATIENCE = 60
# What input past a limit may cost, sanitizers included.
MEMORY_MIB = 400
CPU_SECONDS = 30


def program(name):
    return str(BUILD / "src" / name / name)


def wait_for(condition, timeout=PATIENCE, what=None):
    """Returns the first true result of condition(). The time-out only ends a test that has failed."""
    deadline = time.monotonic() + timeout
    while not (result := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what or condition}"
        time.sleep(0.03)
    return result


_reserved = []


def free_port():
    """A loopback port that nothing listens on. It stays bound, so no other test is given it."""
    holder = socket.socket()
    holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    holder.bind(("127.0.0.1", 0))
    _reserved.append(holder)
    if len(_reserved) > 100:
        _reserved.pop(0).close()
    return holder.getsockname()[1]


@dataclass
class Reply:
    status: int
    headers: http.client.HTTPMessage
    text: str

    @property
    def json(self):
        return json.loads(self.text)


class Daemon:
    """modgated on a free port. `config` is a dict; `profiles` maps names to dicts or YAML text."""

    def __init__(self, folder, config, profiles=None, env=None):
        self.folder = Path(folder)
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.config_file = self.folder / "modgate.yaml"
        self.token_file = self.folder / "token"
        self.state_dir = self.folder / "state"
        self.env = {**os.environ, **(env or {})}
        self.process = None
        (self.folder / "profiles").mkdir(parents=True, exist_ok=True)
        self.token_file.write_text(TOKEN + "\n")
        self.configure(config, profiles)

    def configure(self, config, profiles=None):
        for name, profile in (profiles or {}).items():
            text = profile if isinstance(profile, str) else yaml.safe_dump(profile, sort_keys=False)
            (self.folder / "profiles" / f"{name}.yaml").write_text(text)
        http_settings = {"listen": f"127.0.0.1:{self.port}", "token_file": "token", **config.get("http", {})}
        whole = {"site": "test", "state_dir": "state", "profile_dirs": ["profiles"], **config}
        whole["http"] = {key: value for key, value in http_settings.items() if value is not None}
        self.config_file.write_text(yaml.safe_dump(whole, sort_keys=False))

    def start(self):
        with open(self.folder / "log", "ab") as log:
            self.process = subprocess.Popen([program("modgated"), "--config", self.config_file],
                                            stdin=subprocess.DEVNULL, stderr=log, env=self.env)
        wait_for(self._listens, what="the daemon to listen")
        return self

    def _listens(self):
        assert self.process.poll() is None, self.log
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0

    def stop(self):
        """A clean exit also shows that the sanitizers found nothing."""
        if self.process:
            self.process.terminate()
            try:
                status = self.process.wait(PATIENCE)
            finally:
                self.kill()
            assert status == 0, self.log

    def kill(self):
        self.process.kill()
        self.process.wait()
        self.process = None

    def reload(self, config=None, profiles=None):
        """Sends SIGHUP and returns whether the daemon took the files."""
        if config is not None:
            self.configure(config, profiles)
        seen = len(self.log)
        self.process.send_signal(signal.SIGHUP)
        wait_for(lambda: any(word in self.log[seen:] for word in ("reloaded", "reload refused")))
        return "reload refused" not in self.log[seen:]

    @property
    def log(self):
        return (self.folder / "log").read_text(errors="replace")

    def assert_within_caps(self):
        process = Path(f"/proc/{self.process.pid}")
        peak_kib = int(process.joinpath("status").read_text().split("VmHWM:")[1].split()[0])
        ticks = sum(map(int, process.joinpath("stat").read_text().split()[13:15]))
        assert peak_kib < MEMORY_MIB * 1024 and ticks < CPU_SECONDS * os.sysconf("SC_CLK_TCK")

    def request(self, method, path, body=None, token=TOKEN, headers=None):
        """`path` is below /api/v1 unless it starts with //, as in //metrics."""
        sent = {"Authorization": f"Bearer {token}"} if token else {}
        if body is not None:
            sent["Content-Type"] = "application/json"
            body = body if isinstance(body, (str, bytes)) else json.dumps(body)
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=2 * PATIENCE)
        try:
            target = path[1:] if path.startswith("//") else "/api/v1" + path
            connection.request(method, target, body, {**sent, **(headers or {})})
            response = connection.getresponse()
            return Reply(response.status, response.headers, response.read().decode())
        finally:
            connection.close()

    def get(self, path):
        reply = self.request("GET", path, token=None)
        assert reply.status == 200, reply.text
        return reply.json

    def reading(self, device, point, fresh=False):
        return self.get(f"/devices/{device}/points/{point}" + ("?fresh=true" if fresh else ""))

    def put(self, device, point, value, **more):
        return self.request("PUT", f"/devices/{device}/points/{point}", {"value": value, **more})

    def patch(self, device, values, **more):
        return self.request("PATCH", f"/devices/{device}", {"values": values, **more})

    def wait_state(self, device, state="online"):
        wait_for(lambda: self.get(f"/devices/{device}")["state"] == state, what=f"{device} to be {state}")

    def wait_reading(self, device, point, timeout=PATIENCE, **fields):
        """Waits until the reading has these fields; with none given, until it is good."""
        fields = fields or {"quality": "good"}
        deadline = time.monotonic() + timeout
        while True:
            reading = self.reading(device, point)
            if all(reading.get(key) == value for key, value in fields.items()):
                return reading
            assert time.monotonic() < deadline, f"{device} {point} is {reading}, not {fields}"
            time.sleep(0.03)
