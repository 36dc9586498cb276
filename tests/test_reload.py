"""A reload validates first, and then changes only what changed."""
import copy
import socket
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from doubles import Generic, SerialBus, TcpServer, wire
from harness import PATIENCE, free_port, program, wait_for

PROFILE = {"title": "Heater", "line": {"baud": 19200, "parity": "even", "stop_bits": 1},
           "protocol": {"read_gaps": False},
           "points": {"level": {"holding": 0, "access": "rw", "volatile": True},
                      "serial": {"holding": 100, "poll": "once"}}}


def profile_with(**level):
    profile = copy.deepcopy(PROFILE)
    profile["points"]["level"].update(level)
    return profile


class Site:
    """`subject` is what the tests change. `neighbour` shares its serial bus, and `remote` is on TCP."""

    def __init__(self, modgated, stack):
        self.doubles = {name: Generic(unit, holding={0: 40, 100: 7})
                        for unit, name in enumerate(["subject", "neighbour", "remote", "spare"], 1)}
        line = stack.enter_context(SerialBus([d for name, d in self.doubles.items() if name != "remote"]))
        self.server = stack.enter_context(TcpServer(self.doubles["remote"]))
        shared = {"profile": "common", "interval": "100ms", "timeout": "10s"}
        self.config = {
            "buses": {"line": {"serial": line.path}, "net": {"tcp": f"127.0.0.1:{self.server.port}"}},
            "devices": {"subject": {**shared, "profile": "own", "bus": "line", "unit_id": 1,
                                    "writable": True},
                        "neighbour": {**shared, "bus": "line", "unit_id": 2},
                        "remote": {**shared, "bus": "net", "unit_id": 3}}}
        self.daemon = modgated(self.config, {"own": PROFILE, "common": PROFILE})
        self.serials = {name: self.daemon.wait_reading(name, "serial") for name in self.config["devices"]}

    def wait_polls(self, name):
        requests = self.doubles[name].requests
        target = len(requests) + 3
        wait_for(lambda: len(requests) >= target, what=f"polls of {name}")

    def assert_untouched(self, *names):
        """A device that started anew would have its serial number read again."""
        for name in names:
            self.wait_polls(name)
            assert self.daemon.reading(name, "serial") == self.serials[name]
            assert [r.pdu for r in self.doubles[name].requests].count(wire.read_pdu(3, 100)) == 1
        assert self.server.accepted == 1

    def ask(self):
        """As `systemctl reload` does. Returns the exit status."""
        command = [program("modgated"), "--reload", str(self.daemon.process.pid)]
        return subprocess.run(command, timeout=PATIENCE).returncode


@pytest.fixture
def site(modgated, stack):
    return Site(modgated, stack)


def test_the_same_files_change_nothing(site):
    site.daemon.configure(site.config, {"own": PROFILE})
    with open(site.daemon.config_file, "a") as file:
        file.write("# A remark.\n")
    assert site.ask() == 0
    site.assert_untouched("subject", "neighbour", "remote")


def test_a_changed_profile_reaches_its_devices_alone(site):
    assert site.daemon.reload(site.config, {"own": profile_with(scale=0.5)})
    site.daemon.wait_reading("subject", "level", value=20)
    assert site.daemon.reading("neighbour", "level")["value"] == 40
    site.assert_untouched("neighbour", "remote")


def test_a_changed_base_profile_counts_too(site):
    assert site.daemon.reload(site.config, {"own": {"extends": "base"}, "base": PROFILE})
    assert site.daemon.reload(site.config, {"base": profile_with(scale=2)})
    site.daemon.wait_reading("subject", "level", value=80)


def test_devices_come_and_go(site):
    site.config["devices"]["spare"] = {**site.config["devices"].pop("subject"), "unit_id": 4}
    assert site.daemon.reload(site.config)
    assert site.daemon.request("GET", "/devices/subject").status == 404
    site.daemon.wait_reading("spare", "level", value=40)
    last = len(site.doubles["subject"].requests)
    site.assert_untouched("neighbour", "remote")
    assert len(site.doubles["subject"].requests) == last


def test_a_renamed_bus_takes_over_its_port(site):
    site.config["buses"]["cellar"] = site.config["buses"].pop("line")
    for name in "subject", "neighbour":
        site.config["devices"][name]["bus"] = "cellar"
    assert site.daemon.reload(site.config)
    site.daemon.wait_reading("neighbour", "level", value=40)
    assert "in use" not in site.daemon.log
    site.assert_untouched("remote")


def test_new_faces_disturb_no_device(site):
    site.config.update(http={"public_read": True}, history={},
                       modbus_server={"listen": f"127.0.0.1:{free_port()}"})
    assert site.daemon.reload(site.config)
    site.assert_untouched("subject", "neighbour", "remote")


def test_others_are_polled_while_a_reload_waits_for_a_write(site):
    subject = site.doubles["subject"]
    subject.write_delay = 4
    assert site.daemon.reload(site.config, {"own": profile_with(readback_delay="5s")})
    site.daemon.wait_reading("subject", "level")
    with ThreadPoolExecutor() as pool:
        write = pool.submit(site.daemon.put, "subject", "level", 50)
        wait_for(lambda: subject.writes)
        began = time.monotonic()
        assert site.daemon.reload(site.config, {"own": PROFILE})
        ended = time.monotonic()
        assert write.result().json["value"] == 50
    assert ended - subject.writes[0].time >= 4
    for name in "neighbour", "remote":
        polls = [r for r in site.doubles[name].requests if began < r.time < ended]
        assert len(polls) >= 5
    site.assert_untouched("neighbour", "remote")


@pytest.mark.parametrize("file, text, words", [
    ("modgate.yaml", "devises:\n", "modgate.yaml:1:1: unknown key 'devises'"),
    ("profiles/own.yaml", "points: {level: {holdnig: 0}}\n", "own.yaml:1:18: unknown key 'holdnig'"),
    ("token", "\n", "token is empty"),
    ("modgate.yaml", None, "No such file"),
])
def test_a_bad_file_leaves_the_old_configuration(site, file, text, words):
    path = site.daemon.folder / file
    good = path.read_text()
    path.unlink()
    if text:
        path.write_text(text)
    assert site.ask() == 78
    assert words in site.daemon.log
    assert site.daemon.put("subject", "level", 41).status == 200
    path.write_text(good)
    assert site.ask() == 0
    site.assert_untouched("subject", "neighbour", "remote")


@pytest.mark.parametrize("section", ["http", "modbus_server"])
def test_a_port_in_use_leaves_the_old_configuration(site, stack, section):
    proxy = free_port()
    site.config["modbus_server"] = {"listen": f"127.0.0.1:{proxy}"}
    assert site.daemon.reload(site.config)
    holder = stack.enter_context(socket.create_server(("127.0.0.1", 0)))
    wanted = {**site.config, "devices": {"remote": site.config["devices"]["remote"]},
              "http": {"listen": f"127.0.0.1:{free_port()}"}}
    wanted[section] = {"listen": f"127.0.0.1:{holder.getsockname()[1]}"}
    site.daemon.configure(wanted)
    assert site.ask() == 69
    assert "Address already in use" in site.daemon.log
    site.assert_untouched("subject", "neighbour", "remote")
    socket.create_connection(("127.0.0.1", proxy)).close()


def test_each_of_many_askers_gets_an_answer(site):
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(lambda _: site.ask(), range(8))) == [0] * 8


@pytest.mark.parametrize("word", ["", "0", "-1", "modgate"])
def test_reload_wants_a_process_id(word):
    result = subprocess.run([program("modgated"), "--reload", word], capture_output=True, text=True)
    assert result.returncode == 64 and "process id" in result.stderr
