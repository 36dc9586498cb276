"""The Modbus/TCP pass-through, with mbpoll, pymodbus and bare sockets as its clients."""
import socket
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest
from pymodbus.client import ModbusTcpClient

from doubles import Ccm43, Generic, H4f6, Nlii, SerialBus, Volcano, wire
from harness import PATIENCE, ROOT, free_port, wait_for

PLAIN = {"title": "Plain", "line": {"baud": 19200, "parity": "even"}, "points": {
    "level": {"holding": 0, "access": "rw", "max": 2000},
    "total": {"holding": 1, "type": "u32", "access": "rw"},
    "serial": {"holding": 3},
    "pump": {"coil": 0, "access": "rw"},
}}


class Client:
    def __init__(self, port, host="127.0.0.1", source=None):
        self.socket = socket.create_connection((host, port), 2 * PATIENCE, source and (source, 0))

    def _take(self, count):
        data = b""
        while len(data) < count and (piece := self.socket.recv(count - len(data))):
            data += piece
        return data

    def receive(self):
        """The next frame; b"" once the server has closed."""
        try:
            header = self._take(6)
            return header and header + self._take(header[5])
        except ConnectionResetError:
            return b""

    def ask(self, pdu, unit=7):
        self.socket.sendall(wire.mbap(0x1234, unit, pdu))
        reply = self.receive()
        assert reply == wire.mbap(0x1234, unit, reply[7:])
        return reply[7:]

    def read(self, function, address, count=1):
        reply = self.ask(wire.read_pdu(function, address, count))
        assert reply[:2] == bytes([function, 2 * count])
        return wire.unpack_words(reply[2:])


class Site:
    """One device on a pty, which clients reach as unit 7."""

    def __init__(self, modgated, stack, device, profile="plain", host="127.0.0.1", settings=None, **server):
        self.stack, self.device, self.port = stack, device, free_port()
        self.bus = stack.enter_context(SerialBus(device))
        self.config = {
            "buses": {"b": {"serial": self.bus.path, "timeout": "2s"}},
            "devices": {"d": {"profile": profile, "bus": "b", "writable": True, **(settings or {})}},
            "profile_dirs": ["profiles", str(ROOT / "profiles")],
            "modbus_server": {"listen": f"{host}:{self.port}", "units": {7: "d"}, **server}}
        self.daemon = modgated(self.config, {"plain": PLAIN})
        self.daemon.wait_state("d")

    def connect(self, **where):
        client = Client(self.port, **where)
        self.stack.callback(client.socket.close)
        return client

    def mbpoll(self, *arguments, write=()):
        command = ["mbpoll", "-0", "-1", "-a7", "-o10", f"-p{self.port}", *arguments, "127.0.0.1", *write]
        output = subprocess.run(command, check=True, capture_output=True, text=True).stdout
        return [int(line.split()[1]) for line in output.splitlines() if line.startswith("[")]


@pytest.fixture
def site(modgated, stack):
    def make(device=None, profile="plain", **options):
        plain = Generic(holding={at: 1000 + at for at in range(40)}, input={0: 5}, coils={0: 0, 1: 1},
                        discrete={0: 1})
        return Site(modgated, stack, device or plain, profile, **options)

    return make


def refusal(function, code):
    return bytes([function | 0x80, code])


def test_mbpoll_and_pymodbus_share_the_bus(site):
    plain = site()

    def with_mbpoll(start):
        return [plain.mbpoll(f"-r{start}", "-c3") for _ in range(5)]

    def with_pymodbus(start):
        with ModbusTcpClient("127.0.0.1", port=plain.port, timeout=PATIENCE) as client:
            return [client.read_holding_registers(start, 3, slave=7).registers for _ in range(5)]

    with ThreadPoolExecutor(6) as pool:
        results = [pool.submit(with_mbpoll if start % 2 else with_pymodbus, start) for start in range(6)]
    for start, result in enumerate(results):
        assert result.result() == 5 * [[1000 + start, 1001 + start, 1002 + start]]
    assert (plain.mbpoll("-t3", "-r0"), plain.mbpoll("-t1", "-r0")) == ([5], [1])
    assert plain.mbpoll("-t0", "-r0", "-c2") == [0, 1]
    assert plain.bus.violations == []


def test_two_clients_with_one_transaction_id_get_their_own_replies(site):
    plain = site()
    clients = [plain.connect(), plain.connect()]
    for address, client in enumerate(clients):
        client.socket.sendall(wire.mbap(1, 7, wire.read_pdu(3, address)))
    for address, client in enumerate(clients):
        assert client.receive() == wire.mbap(1, 7, b"\x03\x02" + wire.pack_words([1000 + address]))


def test_requests_sent_ahead_are_answered_in_order(site):
    client = site().connect()
    client.socket.sendall(b"".join(wire.mbap(at, 7, wire.read_pdu(3, at)) for at in range(40)))
    client.socket.shutdown(socket.SHUT_WR)
    for at in range(40):
        assert client.receive() == wire.mbap(at, 7, b"\x03\x02" + wire.pack_words([1000 + at]))
    assert client.receive() == b""


def test_each_failure_has_its_exception(site):
    plain = site(settings={"interval": "1h"})
    client = plain.connect()
    assert client.ask(wire.read_pdu(3, 0), unit=1) == refusal(3, 0x0A)
    assert client.ask(b"\x2b\x0e\x01\x00") == refusal(0x2B, 1)
    assert client.ask(wire.read_pdu(3, 0, 126)) == refusal(3, 3)
    assert client.ask(wire.read_pdu(3, 500)) == refusal(3, 2)
    plain.device.fail_next(0x71, function=4)
    assert client.ask(wire.read_pdu(4, 0)) == refusal(4, 0x71)
    plain.device.silent = True
    assert client.ask(wire.read_pdu(3, 0)) == refusal(3, 0x0B)


def test_writes_are_off_by_default(site):
    plain = site()
    assert plain.connect().ask(wire.write_register_pdu(0, 1)) == refusal(6, 1)
    assert "`writable: true`" in plain.daemon.log
    assert plain.device.writes == []


def test_writes_are_checked_like_any_other(site):
    plain = site(writable=True)
    client = plain.connect()
    assert client.ask(wire.write_register_pdu(0, 2001)) == refusal(6, 3)
    for address in (1, 3, 20):  # half a point, a read-only one, none
        assert client.ask(wire.write_register_pdu(address, 1)) == refusal(6, 2)
    assert plain.device.writes == []
    assert client.ask(wire.write_registers_pdu(0, [5, 6, 7])) == b"\x10\x00\x00\x00\x03"
    assert [plain.device.holding[at] for at in range(3)] == [5, 6, 7]
    plain.mbpoll("-t0", "-r0", write=["1"])
    assert plain.daemon.reading("d", "pump")["value"] is True


def test_a_device_that_is_not_writable_stays_so(site):
    plain = site(writable=True, settings={"writable": False})
    assert plain.connect().ask(wire.write_register_pdu(0, 1)) == refusal(6, 2)
    assert plain.device.writes == []


def test_a_hurried_client_of_the_ccm_is_answered_from_the_last_reading(site):
    ccm = site(Ccm43(), "ccm-43", writable=True)
    ccm.daemon.wait_reading("d", "room_temperature")
    client = ccm.connect()
    before = len(ccm.device.requests)
    assert [client.read(4, 0x70) for _ in range(100)] == 100 * [[0x1480]]
    assert len(ccm.device.requests) - before < 50
    assert client.ask(wire.write_registers_pdu(0x80, [0x5678, 0x1234])) == refusal(16, 2)
    assert (ccm.device.attempts, ccm.bus.violations) == (0, [])


def test_a_read_too_long_for_the_nlii_is_split_and_none_clears_a_coil(site):
    nlii = site(Nlii(), "nlii")
    client = nlii.connect()
    assert client.read(3, 0x9C40, 28) == [nlii.device.holding[0x9C40 + at] for at in range(28)]
    assert client.ask(wire.read_pdu(1, 0, 4)) == refusal(1, 2)
    assert nlii.bus.violations == []


def test_function_6_reaches_the_h4f6_as_16(site):
    panel = site(H4f6(), "h4f6", writable=True)
    client = panel.connect()
    assert client.ask(wire.write_register_pdu(44, 225)) == wire.write_register_pdu(44, 225)
    assert [write.pdu for write in panel.device.writes] == [wire.write_registers_pdu(44, [225])]
    assert panel.bus.violations == []


def test_points_that_need_confirmation_are_out_of_reach(site):
    heater = site(Volcano(), "volcano-ec", writable=True)
    client = heater.connect()
    assert client.ask(wire.write_coil_pdu(3, True)) == refusal(5, 2)  # factory settings
    assert client.ask(wire.write_register_pdu(2, 9)) == refusal(6, 2)  # its address
    assert heater.device.writes == []


def test_only_allowed_networks_are_served(site):
    plain = site(allow=["127.0.0.4/31"])
    for source in ("127.0.0.4", "127.0.0.5"):
        assert plain.connect(source=source).read(3, 0) == [1000]
    for source in ("127.0.0.1", "127.0.0.6"):
        assert plain.connect(source=source).receive() == b""
    assert "refused 127.0.0.6" in plain.daemon.log


def test_it_listens_on_ipv6(site):
    assert site(host="[::1]").connect(host="::1").read(3, 0) == [1000]


def test_silent_and_broken_clients_hinder_nobody(site):
    plain = site()
    regular = plain.connect()
    assert regular.read(3, 0) == [1000]
    silent = [plain.connect() for _ in range(80)]
    silent[-1].socket.sendall(wire.mbap(1, 7, wire.read_pdu(3, 0))[:9])
    broken = plain.connect()
    broken.socket.sendall(b"GET / HTTP/1.0\r\n\r\n")
    assert broken.receive() == b""
    assert plain.connect().read(3, 1) == [1001]
    assert [client.receive() for client in silent] == 80 * [b""]
    assert regular.read(3, 2) == [1002]
    assert 0 < plain.daemon.log.count("the limit is 64") <= 12


def test_a_request_in_flight_survives_its_client_and_a_stop(site):
    plain = site()
    plain.bus.latency = 0.5
    gone, waiting = plain.connect(), plain.connect()
    for address, client in ((30, gone), (31, waiting)):
        request = wire.read_pdu(3, address)
        client.socket.sendall(wire.mbap(1, 7, request))
        gone.socket.close()
        wait_for(lambda: any(seen.pdu == request for seen in plain.device.requests))
    plain.daemon.stop()
    assert waiting.receive()[7:] in (b"\x03\x02" + wire.pack_words([1031]), refusal(3, 0x0B))


def test_a_reload_changes_the_map(site):
    plain = site()
    plain.config["modbus_server"]["units"] = {8: "d"}
    assert plain.daemon.reload(plain.config)
    client = plain.connect()
    assert client.ask(wire.read_pdu(3, 0)) == refusal(3, 0x0A)
    assert client.ask(wire.read_pdu(3, 0), unit=8) == b"\x03\x02" + wire.pack_words([1000])
