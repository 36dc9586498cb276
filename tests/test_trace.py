"""The frame trace, through the daemon and modgatectl."""
import contextlib
import itertools
import re
import signal
import subprocess
import time

import pytest

from ccm43_rig import CODE, HURRIED
from commissioning import BusStream, five_devices, found, requests_on
from ctl import ctl, ctl_command, ctl_environment
from doubles import Ccm43, Generic, SerialBus, TcpServer, Volcano, wire
from harness import PATIENCE, wait_for

HALL = {"profile": "volcano-ec", "bus": "plant", "unit_id": 1, "interval": "200ms", "writable": True}


@pytest.fixture
def site(modgated, stack):
    def start(transport, devices, profiles=None, **settings):
        stack.enter_context(transport)
        where = {"serial": transport.path} if isinstance(transport, SerialBus) else {
            "tcp": f"127.0.0.1:{transport.port}"}
        daemon = modgated({"buses": {"plant": {**where, **settings}}, "devices": devices}, profiles)
        return daemon, transport

    return start


@contextlib.contextmanager
def tracing(daemon, bus="plant"):
    with BusStream(daemon, "trace", bus) as stream:
        stream.first("started")
        yield stream


@contextlib.contextmanager
def ctl_tracing(daemon, *options):
    """Yields the lines of modgatectl, which must end well when it is interrupted."""
    with subprocess.Popen(ctl_command(daemon, "trace", "plant", *options), env=ctl_environment(), text=True,
                          stdout=subprocess.PIPE, stderr=subprocess.PIPE) as client:
        try:
            assert "Tracing plant" in client.stderr.readline()
            yield (line for _, line in zip(range(5000), client.stdout))
        finally:
            client.send_signal(signal.SIGINT)
            client.communicate(timeout=PATIENCE)
    assert client.returncode == 0


def test_five_devices_on_one_bus(site):
    names = {"volcano-ec": 1, "nlii": 2, "ccm-43": 3, "ecl-comfort": 4, "h4f6": 255}
    devices = {name: {"profile": name, "bus": "plant", "unit_id": unit} for name, unit in names.items()}
    daemon, bus = site(SerialBus(five_devices()), devices)
    missing = {("volcano-ec", "room_temperature"): {"value": 21.5, "unit": "°C"},
               ("nlii", "co2"): {"value": 980, "unit": "ppm"},
               ("ccm-43", "room_temperature"): {"value": 20.5, "unit": "°C"},
               ("ccm-43", "running"): {"value": True},
               ("ecl-comfort", "sensor1_temperature"): {"value": -5.25, "unit": "°C"},
               ("ecl-comfort", "sensor6_temperature"): {"value": None},
               ("h4f6", "room_temperature"): {"value": 21.5, "unit": "°C"}}
    exchanges, deadline = [], time.monotonic() + 2 * PATIENCE
    with tracing(daemon) as stream:
        while missing:
            exchanges.append(exchange := stream.first("exchange"))
            missing = {(device, point): value for (device, point), value in missing.items()
                       if (device, value) != (exchange["device"], exchange["points"].get(point))}
            assert time.monotonic() < deadline, missing
    on_the_wire = {frame.data for frame in bus.frames}
    for exchange in (each for each in exchanges if each["outcome"] == "ok"):
        assert {bytes.fromhex(exchange["sent"]), bytes.fromhex(exchange["received"])} <= on_the_wire
        assert exchange["unit_id"] == names[exchange["device"]] and exchange["time"] <= exchange["end_time"]
    assert any(each["request"].startswith("read holding 10201") for each in exchanges), "the manual's numbers"
    assert bus.violations == []


def test_the_words_for_a_read_a_write_an_exception_and_silence(site):
    heater = Volcano()
    daemon, _ = site(SerialBus(heater), {"hall": HALL})
    daemon.wait_reading("hall", "setpoint")
    with ctl_tracing(daemon) as lines:
        def expect(pattern):
            assert any(re.search(pattern, line) for line in lines), pattern

        expect(r"^\d\d:\d\d:\d\d\.\d{3} > 01 04 00 00 00 02 71 CB$")
        assert next(lines).strip() == "hall, unit 1: read input 0-1"
        expect(r"ok after [\d.]+ ms: room_temperature=21.50 °C, schedule_state=continuous$")
        assert daemon.put("hall", "setpoint", 23.5).status == 200
        expect(wire.rtu(1, wire.write_register_pdu(23, 2350)).hex(" ").upper())
        assert next(lines).strip() == "hall, unit 1: write holding 23: setpoint=23.50 °C"
        heater.fail_next(6)
        expect(r"exception 06 \(.*busy\) after")
        heater.silent = True
        expect(r"< \(nothing\)$")
        assert "no reply from unit 1" in next(lines)


def test_errors_alone(site):
    heater = Volcano()
    daemon, _ = site(SerialBus(heater), {"hall": HALL}, timeout="10s")
    with ctl_tracing(daemon, "--errors") as lines:
        daemon.reading("hall", "setpoint", fresh=True)
        heater.fail_next(6)
        assert "exception 06" in [next(lines) for _ in range(4)][-1]


@pytest.mark.parametrize("line", ["clean", "tcp", "echo", "piece of an echo", "echo alone"])
def test_an_unlock_code_is_masked(site, line):
    device = Ccm43(3, coil_delay=0.1)
    device.min_interval = 0.03
    transport = TcpServer(device) if line == "tcp" else SerialBus(device, echo=line == "echo")
    garble = {"piece of an echo": lambda request, reply: request[7:11] + reply,
              "echo alone": lambda request, reply: request}.get(line)
    if garble:
        transport.fault = lambda request, reply: [(0, garble(request, reply))] if request[1] == 16 else None
    cooling = {"profile": "hurried", "bus": "plant", "unit_id": 3, "writable": True, "unlock": CODE}
    daemon, _ = site(transport, {"cooling": cooling}, {"hurried": {"extends": "ccm-43", **HURRIED}},
                     **({"echo": True} if line == "echo" else {}))
    daemon.wait_state("cooling")
    seen = []
    with tracing(daemon) as stream:
        assert daemon.put("cooling", "automatic_mode", False).status == 200
        while not seen or seen[-1]["request"] != "write coil 96":
            seen.append(stream.first("exchange"))

    [secret] = [frame.data for frame in requests_on(transport) if b"\x56\x78\x12\x34" in frame.data]
    [unlock] = [exchange for exchange in seen if exchange["request"] == "unlock"]
    head = secret[:secret.index(b"\x56\x78")]
    assert unlock["sent"] == head.hex(" ").upper() + " **" * (len(secret) - len(head))
    assert unlock["points"] == {}
    assert line not in ("clean", "tcp") or "03 10 00 80 00 02" in unlock["received"]
    assert not re.search(r"56 78|12 34|\b(5678|1234|22136|4660)\b", str(seen))


def test_a_client_that_stops_reading_loses_frames_and_holds_nobody_up(site):
    profile = {"points": {f"register{at}": {"holding": at} for at in range(100)}}
    device = Generic(holding=dict.fromkeys(range(100), 7))
    daemon, _ = site(TcpServer(device), {"fast": {"profile": "wide", "bus": "plant", "interval": 0}},
                     {"wide": profile})
    with tracing(daemon) as stalled:
        enough = len(device.requests) + 4000
        wait_for(lambda: len(device.requests) > enough, 3 * PATIENCE)
        with tracing(daemon) as second:
            assert second.first("exchange", outcome="ok")["points"]["register99"] == {"value": 7}
        transactions, dropped = [], 0
        for event, data in itertools.islice(stalled, 4000):
            if event == "exchange":
                transactions.append(int(data["sent"][:5].replace(" ", ""), 16))
            if dropped:
                break
            dropped = data["count"] if event == "dropped" else 0
    assert dropped > 0 and transactions[-1] - transactions[-2] == dropped + 1
    assert transactions[:-1] == list(range(transactions[0], transactions[-2] + 1))


def test_a_scan_shows_and_other_buses_do_not(modgated, stack):
    plant, other = stack.enter_context(SerialBus(Volcano(40))), stack.enter_context(SerialBus(Volcano()))
    daemon = modgated({"buses": {"plant": {"serial": plant.path}, "other": {"serial": other.path}},
                       "devices": {"hall": {**HALL, "bus": "other"}}})
    with tracing(daemon) as first, tracing(daemon) as second:
        daemon.reading("hall", "setpoint", fresh=True)
        assert found(daemon, units="40", timeout="1s") == {40: "volcano-ec"}
        exchange = first.first("exchange")
        assert exchange == second.first("exchange")
    assert (exchange["scan"], exchange["unit_id"], exchange["device"]) == (True, 40, None)


def test_it_outlasts_a_reload_unless_its_bus_goes(site):
    daemon, bus = site(SerialBus(Volcano()), {"hall": HALL})
    with tracing(daemon) as stream:
        assert daemon.reload({"buses": {"plant": {"serial": bus.path}}, "devices": {"renamed": HALL}})
        stream.first("exchange", device="renamed")
        assert daemon.reload({"buses": {}})
        assert "removed the bus" in stream.first("end")["detail"]


def test_it_needs_the_token_a_bus_and_room(site, stack):
    daemon, _ = site(SerialBus(Volcano()), {"hall": HALL})
    assert daemon.request("GET", "/buses/plant/trace", token=None).status == 401
    assert "there is no bus" in ctl(daemon, "trace", "roof", code=5).stderr
    with contextlib.ExitStack() as streams:
        for _ in range(16):
            streams.enter_context(tracing(daemon))
        assert "limit of 16" in daemon.request("GET", "/buses/plant/trace").json["detail"]
        daemon.stop()
