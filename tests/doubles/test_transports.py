"""The transports, driven by a minimal master."""
import contextlib
import fcntl
import os
import select
import socket
import termios
import time

import pytest

from . import CLOSE, Generic, Line, RtuOverTcpServer, SerialBus, TcpServer
from .serial_bus import TCGETS2, TERMIOS2
from .wire import mbap, read_pdu, rtu, write_register_pdu

TCSETS2, BOTHER = 0x402C542B, 0o010000
READ, ANSWER = read_pdu(3, 0), bytes.fromhex("03 02 00 2A")
REQUEST, REPLY = rtu(1, READ), bytes.fromhex("01 03 02 00 2A 39 9B")


def meter(*args):
    return Generic(*args, holding={0: 42})


@contextlib.contextmanager
def port(bus, line=Line(19200, "E", 1)):
    descriptor = os.open(bus.path, os.O_RDWR | os.O_NOCTTY)
    try:
        characters = TERMIOS2.unpack(fcntl.ioctl(descriptor, TCGETS2, bytes(TERMIOS2.size)))[4]
        cflag = termios.CS8 | termios.CREAD | BOTHER | termios.CSTOPB * (line.stop_bits == 2)
        cflag |= {"N": 0, "E": termios.PARENB, "O": termios.PARENB | termios.PARODD}[line.parity]
        iflag = termios.INPCK * (line.parity != "N")
        fcntl.ioctl(descriptor, TCSETS2, TERMIOS2.pack(iflag, 0, cflag, 0, characters, line.baud, line.baud))
        yield descriptor
    finally:
        os.close(descriptor)


def connect(server):
    return socket.create_connection((server.host, server.port))


def ask(peer, request, size):
    """Send, then read `size` bytes or up to the end of the stream."""
    descriptor = peer if isinstance(peer, int) else peer.fileno()
    os.write(descriptor, request)
    data = b""
    while len(data) < size and select.select([descriptor], [], [], 10)[0]:
        piece = os.read(descriptor, size - len(data))
        if not piece:
            break
        data += piece
    return data


def eventually(condition):
    deadline = time.monotonic() + 10
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.005)
    return condition()


@pytest.mark.parametrize("line", [Line(9600, "N", 2), Line(56000, "E", 1), Line(115200, "O", 1)])
def test_only_a_device_on_the_masters_settings_hears(line):
    near, far = meter(1, line), meter(2, Line(9600, "N", 1))
    with SerialBus([near, far]) as bus, port(bus, line) as tty:
        assert ask(tty, rtu(2, READ) + REQUEST, 7) == REPLY
    assert far.requests == []
    assert [(frame.data[0], frame.line) for frame in bus.unheard] == [(2, line)]
    assert [frame.direction for frame in bus.frames] == ["request", "request", "reply"]


def test_a_master_that_keeps_the_silence_is_never_flagged():
    with SerialBus(meter()) as bus, port(bus) as tty:
        for _ in range(100):
            assert ask(tty, REQUEST, 7) == REPLY
            time.sleep(Line(19200, "E", 1).silence)
    assert bus.violations == []


@pytest.mark.parametrize("baud, silence", [(300, 0), (115200, 0.2)])
def test_a_master_that_keeps_no_silence_is_flagged(baud, silence):
    device = meter(1, Line(baud, "N", 1))
    device.silence = silence
    with SerialBus(device) as bus, port(bus, device.line) as tty:
        assert eventually(lambda: ask(tty, REQUEST, 7) and bus.violations)
    assert "silence" in bus.violations[0]


@pytest.mark.parametrize("data, why", [(REQUEST[:-1] + b"\0", "bad CRC"), (REQUEST[:5], "unfinished")])
def test_a_broken_request_is_flagged(data, why):
    with SerialBus(meter()) as bus, port(bus) as tty:
        os.write(tty, data)
        assert eventually(lambda: bus.violations)
        assert ask(tty, REQUEST, 7) == REPLY
    assert why in bus.violations[0]


def test_a_paced_bus_takes_the_wire_time():
    line = Line(2400, "E", 1)
    with SerialBus(meter(1, line), paced=True, latency=0.01) as bus, port(bus, line) as tty:
        assert ask(tty, REQUEST, 7) == REPLY
    request, reply = bus.frames
    assert reply.time - request.time >= (8 + 3.5 + 7) * 11 / 2400 + 0.0099


def test_echo_precedes_the_reply():
    with SerialBus(meter(), echo=True) as bus, port(bus) as tty:
        assert ask(tty, REQUEST, 15) == REQUEST + REPLY


def test_a_fault_prefixes_and_splits_a_reply():
    with SerialBus(meter()) as bus, port(bus) as tty:
        bus.fault = lambda request, reply: [(0, b"\xff" + reply[:3]), (0.03, reply[3:])]
        assert ask(tty, REQUEST, 8) == b"\xff" + REPLY
    assert bus.frames[2].time - bus.frames[0].time >= 0.0299


def test_a_mistake_in_a_fault_hook_reaches_the_test():
    with pytest.raises(IndexError), SerialBus(meter()) as bus, port(bus) as tty:
        bus.fault = lambda request, reply: reply[99]
        os.write(tty, REQUEST)
        assert eventually(lambda: not os.path.lexists(bus.path))


def test_an_unplugged_adapter_returns_behind_the_same_link():
    with SerialBus(meter()) as bus:
        with port(bus) as tty:
            bus.unplug()
            assert os.read(tty, 1) == b""
        assert not os.path.lexists(bus.path)
        bus.replug()
        with port(bus) as tty:
            assert ask(tty, REQUEST, 7) == REPLY


def test_a_broadcast_is_obeyed_in_silence_by_those_that_take_it():
    deaf, obedient = meter(1), meter(2)
    obedient.takes_broadcasts = True
    with RtuOverTcpServer([deaf, obedient]) as server, connect(server) as sock:
        assert ask(sock, rtu(0, write_register_pdu(0, 7)) + REQUEST, 7) == REPLY
    assert obedient.holding[0] == 7


def test_a_converter_answers_for_absent_units():
    with TcpServer(meter(), unknown_unit=0x0B) as server, connect(server) as sock:
        assert ask(sock, mbap(7, 1, READ), 11) == mbap(7, 1, ANSWER)
        assert ask(sock, mbap(8, 2, READ), 9) == mbap(8, 2, b"\x83\x0b")
    assert server.violations == []


def test_a_late_reply_stays_ahead_of_the_next():
    with TcpServer(meter()) as server, connect(server) as sock:
        server.fault = lambda request, reply: [(0.05, reply)] if request[1] == 1 else None
        assert ask(sock, mbap(1, 1, READ) + mbap(2, 1, READ), 22) == mbap(1, 1, ANSWER) + mbap(2, 1, ANSWER)


def test_a_fault_closes_the_connection():
    with TcpServer(meter()) as server, connect(server) as sock:
        server.fault = lambda request, reply: [(0, reply[:4]), (0, CLOSE)]
        assert ask(sock, mbap(1, 1, READ), 11) == b"\0\1\0\0"


def test_a_single_connection_may_be_replaced_but_not_doubled():
    with RtuOverTcpServer(meter(), single_connection=True) as server:
        for _ in range(10):
            with connect(server) as sock:
                assert ask(sock, REQUEST, 7) == REPLY
        assert server.violations == []
        with connect(server), connect(server) as second:
            assert ask(second, b"", 1) == b""
    assert "second connection" in server.violations[0]


def test_a_request_right_after_accept_is_lost():
    device = meter()
    with RtuOverTcpServer(device, deaf_after_accept=60) as server, connect(server) as sock:
        sock.sendall(REQUEST)
        assert eventually(lambda: server.violations)
    assert device.requests == []


def test_an_idle_connection_is_closed():
    with TcpServer(meter(), idle_close=0.05) as server, connect(server) as sock:
        sock.settimeout(10)
        assert sock.recv(1) == b""


def test_a_stopped_server_refuses_and_returns_on_its_port():
    with RtuOverTcpServer(meter()) as server:
        with connect(server) as sock:
            assert ask(sock, REQUEST, 7) == REPLY
            server.stop()
        with pytest.raises(ConnectionRefusedError):
            connect(server)
        server.start()
        with connect(server) as sock:
            assert ask(sock, REQUEST, 7) == REPLY
