"""A real mosquitto on loopback, a client that watches it, and a small site to connect to it."""
import getpass
import json
import shutil
import socket
import ssl
import subprocess

import paho.mqtt.client as paho

from doubles import Generic, TcpServer
from harness import PATIENCE, free_port, wait_for

BOILER = {"title": "Boiler", "points": {
    "flow": {"input": 0, "type": "i16", "scale": 0.1, "unit": "°C", "fault": [0x8000]},
    "ticks": {"input": 1},
    "setpoint": {"holding": 0, "scale": 0.1, "unit": "°C", "access": "rw", "min": 5, "max": 80},
    "mode": {"holding": 1, "enum": {0: "eco", 1: "comfort"}, "access": "rw"},
    "force": {"holding": 2, "access": "rw", "confirm": "forces the burner"},
    "pump": {"coil": 0, "access": "rw"},
}}


def boiler_site(stack, mqtt, site="test", devices=("boiler",)):
    """Returns a running device, and a configuration that has it under each of the names."""
    units = [Generic(unit_id, input={0: 215, 1: 0}, holding={0: 600, 1: 0, 2: 0}, coils={0: 0})
             for unit_id in range(1, len(devices) + 1)]
    server = stack.enter_context(TcpServer(units))
    return units[0], {
        "site": site,
        "buses": {"bus": {"tcp": f"127.0.0.1:{server.port}"}},
        "devices": {name: {"profile": "boiler", "bus": "bus", "unit_id": unit.unit_id, "interval": "100ms",
                           "writable": True} for name, unit in zip(devices, units)},
        "mqtt": mqtt,
    }


class Broker:
    """It keeps nothing over a restart. `settings` are further lines of mosquitto.conf."""

    def __init__(self, folder, settings=(), passwords=None):
        self.folder, self.port = folder / "broker", free_port()
        self.address = f"127.0.0.1:{self.port}"
        self.process = None
        self.watchers = []
        self.folder.mkdir()
        lines = [f"user {getpass.getuser()}", f"listener {self.port} 127.0.0.1", "max_queued_messages 0",
                 f"allow_anonymous {'false' if passwords else 'true'}", *settings]
        if passwords:
            file = self.folder / "passwords"
            file.write_text("".join(f"{user}:{password}\n" for user, password in passwords.items()))
            subprocess.run(["mosquitto_passwd", "-U", file], check=True, capture_output=True)
            lines.append(f"password_file {file}")
        (self.folder / "mosquitto.conf").write_text("\n".join(lines) + "\n")

    def start(self):
        mosquitto = shutil.which("mosquitto") or "/usr/sbin/mosquitto"
        with open(self.folder / "log", "ab") as log:
            self.process = subprocess.Popen([mosquitto, "-c", self.folder / "mosquitto.conf"], stderr=log)
        wait_for(self._listens, what="the broker to listen")
        return self

    def _listens(self):
        assert self.process.poll() is None, (self.folder / "log").read_text()
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0

    def stop(self):
        while self.watchers:
            self.watchers.pop().close()
        if self.process:
            self.process.kill()
            self.process.wait()

    __enter__ = start

    def __exit__(self, *exception):
        self.stop()

    def watch(self, login=None, tls=None):
        self.watchers.append(Watcher(self.port, login, tls))
        return self.watchers[-1]


class Watcher:
    """Subscribes to everything. `messages` holds (topic, text, retained) in the order of arrival."""

    def __init__(self, port, login, tls):
        self.messages = []
        self.was_dropped = False
        self._syncs = 0
        newer = [paho.CallbackAPIVersion.VERSION2] if hasattr(paho, "CallbackAPIVersion") else []
        self._client = paho.Client(*newer)
        self._client.on_message = lambda client, data, message: self.messages.append(
            (message.topic, message.payload.decode(errors="replace"), bool(message.retain)))
        self._client.on_disconnect = lambda *arguments: setattr(self, "was_dropped", True)
        self._client.on_subscribe = self._count_sync
        if login:
            self._client.username_pw_set(*login)
        if tls:
            self._client.tls_set(*map(str, tls), tls_version=ssl.PROTOCOL_TLS_CLIENT)
        self._client.connect("127.0.0.1", port)
        self._client.loop_start()
        self._client.subscribe("#")
        self._client.subscribe("sync")  # it is answered after the retained messages
        wait_for(lambda: self._syncs == 2, what="the subscriptions")

    def _count_sync(self, *arguments):
        self._syncs += 1

    def close(self):
        self._client.disconnect()
        self._client.loop_stop()

    def publish(self, topic, payload, retain=False):
        self.send(topic, payload, retain).wait_for_publish(PATIENCE)

    def send(self, topic, payload, retain=False):
        return self._client.publish(topic, payload, qos=1, retain=retain)

    def texts(self, topic):
        return [text for name, text, _ in list(self.messages) if name == topic]

    def retained(self):
        return {topic: text for topic, text, retained in list(self.messages) if retained}

    def wait_text(self, topic, text):
        wait_for(lambda: self.texts(topic)[-1:] == [text], what=f"{topic} to be {text!r}")

    def wait_json(self, topic, test=None, **fields):
        """Waits until the topic's last message has these fields and passes the test, and returns it."""
        def matching():
            message = json.loads((self.texts(topic) or [""])[-1] or "null")
            return message and fields.items() <= message.items() and (not test or test(message)) and message
        return wait_for(matching, what=f"{topic} to have {fields}")

    def command(self, topic, payload, **options):
        """Publishes to TOPIC/set, and returns the result."""
        seen = len(self.texts(f"{topic}/result"))
        self.publish(f"{topic}/set", payload, **options)
        return json.loads(wait_for(lambda: self.texts(f"{topic}/result")[seen:], what="a result")[0])
