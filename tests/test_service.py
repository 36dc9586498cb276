"""The daemon's side of systemd's protocols. tests/package runs it under the real one."""
import contextlib
import ctypes
import http.client
import os
import re
import socket
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from doubles import Generic, TcpServer
from harness import PATIENCE, wait_for
from supervised import Supervised

PROFILE = {"points": {"level": {"holding": 0, "access": "rw", "volatile": True}}}
WATCHDOG = {"WATCHDOG_USEC": "400000"}
PTRACE_DETACH, PTRACE_SEIZE, PTRACE_INTERRUPT, WAIT_FOR_THREADS = 17, 0x4206, 0x4207, 0x40000000


@pytest.fixture
def server(stack):
    return stack.enter_context(TcpServer([Generic(unit, holding={0: 40}) for unit in (1, 2)]))


@pytest.fixture
def prepare(tmp_path, stack, server):
    """A daemon, not yet started, with the devices d1 and d2."""
    def make(env=None, timeout="1s", **sections):
        devices = {f"d{unit}": {"profile": "p", "bus": "b", "unit_id": unit, "writable": True}
                   for unit in (1, 2)}
        config = {"buses": {"b": {"tcp": f"127.0.0.1:{server.port}", "timeout": timeout}}, "devices": devices}
        return stack.enter_context(Supervised(tmp_path, {**config, **sections}, {"p": PROFILE}, env))

    return make


def test_it_serves_once_it_is_ready_and_tells_each_phase(prepare):
    daemon = prepare().start()
    assert daemon.request("GET", "/health").status == 200
    assert daemon.reload()
    daemon.stop()
    wait_for(lambda: "STOPPING=1" in daemon.notes)
    phases = [note for note in daemon.notes if not note.startswith(("STATUS=", "WATCHDOG="))]
    assert phases == ["READY=1", "RELOADING=1", "READY=1", "STOPPING=1"]


def test_a_bad_file_exits_78_and_a_busy_port_69(prepare):
    daemon = prepare(devises={})
    daemon.launch()
    assert daemon.wait_exit() == 78
    assert re.match(r"<3>.*modgate.yaml:\d+:1: unknown key 'devises'", daemon.log)
    with socket.create_server(("127.0.0.1", daemon.port)):
        daemon.configure({})
        daemon.launch()
        assert daemon.wait_exit() == 69
    assert "READY=1" not in daemon.notes


def test_the_status_counts_devices_and_shows_a_refused_reload(prepare, server):
    daemon = prepare().start()
    wait_for(lambda: daemon.status == "2 of 2 devices online")
    server.devices[1].silent = True
    wait_for(lambda: daemon.status == "1 of 2 devices online")
    assert not daemon.reload({"mqqt": {}, "histroy": {}})
    wait_for(lambda: re.fullmatch("1 of 2 devices online; reload refused: .*'mqqt'.*'mqtt'.", daemon.status))
    assert daemon.reload({})
    wait_for(lambda: daemon.status == "0 of 0 devices online")


def test_log_lines_carry_priorities(prepare, server):
    daemon = prepare().start()
    daemon.wait_state("d1")
    assert daemon.put("d1", "level", 41).status == 200
    server.stop()
    wait_for(lambda: "d1 is offline" in daemon.log)
    assert not daemon.reload({"mqqt": {}})
    for start in "<6>d1 is online", "<5>write by ", "<4>d1 is offline", "<3>reload refused":
        assert "\n" + start in daemon.log
    assert all(re.match("<[3-7]>", line) for line in daemon.log.splitlines())


def test_the_watchdog_is_fed_while_a_dead_device_is_waited_for(prepare, server):
    for device in server.devices:
        device.silent = True
    daemon = prepare(WATCHDOG, timeout="3s").start()
    daemon.wait_feeds(10)
    daemon.wait_state("d1", "offline")
    daemon.wait_feeds(10)
    assert "stuck" not in daemon.log


@contextlib.contextmanager
def frozen(thread):
    """Holds one thread of the daemon, as a debugger does."""
    def ptrace(request):
        assert ctypes.CDLL(None).ptrace(request, thread, None, None) == 0

    ptrace(PTRACE_SEIZE)
    ptrace(PTRACE_INTERRUPT)
    os.waitpid(thread, WAIT_FOR_THREADS)
    try:
        yield
    finally:
        ptrace(PTRACE_DETACH)


@pytest.mark.parametrize("name, words", [("http", "the HTTP server is stuck"), ("bus b", "bus b is stuck")])
def test_the_watchdog_starves_while_a_thread_is_stuck(prepare, name, words):
    daemon = prepare(WATCHDOG).start()
    daemon.wait_state("d2")
    names = Path(f"/proc/{daemon.process.pid}/task").glob("*/comm")
    thread, = [int(file.parent.name) for file in names if file.read_text() == name + "\n"]
    with frozen(thread):
        wait_for(lambda: words in daemon.log, timeout=2 * PATIENCE)
        time.sleep(1)
        feeds = daemon.notes.count("WATCHDOG=1")
        time.sleep(1)
        assert daemon.notes.count("WATCHDOG=1") == feeds
    daemon.wait_feeds(2)


def test_a_passed_socket_replaces_the_listener_and_outlasts_a_reload(prepare, stack):
    daemon = prepare()
    listener = stack.enter_context(socket.create_server(("127.0.0.1", 0)))
    early = http.client.HTTPConnection(*listener.getsockname(), timeout=PATIENCE)
    stack.callback(early.close)
    early.request("GET", "/api/v1/health")
    daemon.start(listener)
    assert early.getresponse().status == 200
    with pytest.raises(ConnectionRefusedError):
        daemon.get("/health")
    daemon.port = listener.getsockname()[1]
    assert daemon.reload({"http": {"public_read": True}})
    assert daemon.get("/devices") == {"devices": []}


def test_the_token_comes_from_a_credential(prepare, tmp_path):
    (tmp_path / "credentials").mkdir()
    (tmp_path / "credentials/token").write_text("from-systemd\n")
    env = {"CREDENTIALS_DIRECTORY": str(tmp_path / "credentials")}
    daemon = prepare(env, http={"token_file": None}).start()
    daemon.wait_state("d1")
    assert daemon.put("d1", "level", 41).status == 401
    reply = daemon.request("PUT", "/devices/d1/points/level", {"value": 41}, token="from-systemd")
    assert reply.status == 200
    assert not (daemon.state_dir / "token").exists()
    assert "from-systemd" not in daemon.log


def test_sigterm_finishes_the_write_in_flight_and_answers_those_who_wait(prepare, server, stack):
    first = server.devices[0]
    daemon = prepare(timeout="20s").start()
    daemon.wait_state("d1")
    daemon.wait_state("d2")
    clients = [http.client.HTTPConnection("127.0.0.1", daemon.port, timeout=PATIENCE) for _ in range(2)]
    for client in clients:
        stack.callback(client.close)
    stream, reader = clients
    stream.request("GET", "/api/v1/events")
    events = stream.getresponse()
    server.fault = lambda request, reply: [(5, reply)] if reply[7] in (6, 16) else None
    with ThreadPoolExecutor() as pool:
        write = pool.submit(daemon.put, "d1", "level", 50)
        wait_for(lambda: first.writes)
        reader.request("GET", "/api/v1/devices/d2/points/level?fresh=true")
        daemon.get("/health")  # by its answer, the request before it has been taken in
        daemon.process.terminate()
        assert (write.result().status, write.result().json["value"]) == (200, 50)
    refusal = reader.getresponse()
    assert refusal.status == 503 and b"stopping" in refusal.read()
    assert b"level" in events.read()
    assert daemon.wait_exit() == 0
    assert (len(first.writes), first.holding[0]) == (1, 50)
