"""Modbus/TCP and RTU over TCP, on loopback."""
import contextlib
import select
import socket
import struct
import time

from .transport import STALE, Frame, Transport
from .wire import mbap, rtu


class Connection:
    def __init__(self, sock, deaf_until):
        self.socket = sock
        self.deaf_until = deaf_until
        self.buffer = bytearray()
        self.heard_at = time.monotonic()
        self.busy_until = 0.0  # replies leave in order, also behind a delayed one
        self.open = True


class TcpServer(Transport):
    """`unknown_unit` (0x0A or 0x0B) answers for absent and silent units, as a converter does.

    `single_connection` and `idle_close` default to what the devices' manuals say.
    """

    def __init__(self, devices, host="127.0.0.1", port=0, *, latency=0.0, single_connection=None,
                 deaf_after_accept=0.0, idle_close=None, unknown_unit=None):
        super().__init__(devices, latency)
        if single_connection is None:
            single_connection = any(device.single_connection for device in self.devices)
        self.single_connection = single_connection
        self.idle_close = idle_close or next((d.idle_close for d in self.devices if d.idle_close), None)
        self.deaf_after_accept = deaf_after_accept
        self.unknown_unit = unknown_unit
        self.accepted = 0
        self.connections = []
        timed = deaf_after_accept or any(d.min_interval or d.deaf_after_write for d in self.devices)
        if not timed:
            self.tick = 0.25  # hundreds of servers must idle cheaply
        self.host, self.port = host, port
        self._bind()

    def _bind(self):
        self._listener = socket.socket(socket.AF_INET6 if ":" in self.host else socket.AF_INET)
        self._listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        self._listener.bind((self.host, self.port))
        self._listener.setblocking(False)
        self.port = self._listener.getsockname()[1]

    def _open(self):
        self._listener.listen(128)
        self._watch(self._listener.fileno(), self._accept)

    def _close(self):
        self._listener.close()
        self._bind()  # bound but not listening: connections are refused, and the port stays ours
        for connection in list(self.connections):
            self._hang_up(connection)

    def _release(self):
        self._listener.close()

    def _accept(self):
        while True:
            try:
                sock, _ = self._listener.accept()
            except (BlockingIOError, ConnectionAbortedError):
                return
            self.accepted += 1
            if self.single_connection and any(_still_open(other.socket) for other in self.connections):
                self._flag("a second connection while the first is open")
                sock.close()
            else:
                self._adopt(sock)

    def _adopt(self, sock):
        sock.setblocking(False)
        sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        connection = Connection(sock, self._quiet_at + self.deaf_after_accept)
        self.connections.append(connection)
        self._watch(sock.fileno(), lambda: self._receive(connection))
        self._receive(connection)

    def _hang_up(self, connection):
        if connection.open:
            connection.open = False
            self.connections.remove(connection)
            self._unwatch(connection.socket.fileno())
            connection.socket.close()

    def _send(self, connection, data):
        with contextlib.suppress(OSError):
            connection.socket.sendall(data)

    def _expire(self, quiet_at):
        for connection in list(self.connections):
            idle = quiet_at - connection.heard_at
            if connection.buffer and idle > STALE:
                self._flag(f"unfinished frame [{connection.buffer.hex(' ')}]")
                connection.buffer.clear()
            if self.idle_close and idle > self.idle_close:
                self._hang_up(connection)

    def _receive(self, connection):
        try:
            data = connection.socket.recv(65536)
        except BlockingIOError:
            return
        except OSError:
            data = b""
        if not data:
            self._hang_up(connection)
            return
        connection.heard_at = now = time.monotonic()
        connection.buffer += data
        for frame in self._take(connection):
            self.frames.append(Frame(now, "request", frame))
            if now < connection.deaf_until:
                self._flag(f"still deaf after accepting [{frame.hex(' ')}]")
            else:
                self._serve(connection, frame, now)

    def _serve(self, connection, frame, now):
        unit, pdu = self._unwrap(frame)
        device, answer = self._ask(self.devices, unit, pdu, now, len(self.devices) == 1)
        if not answer and unit and self.unknown_unit:
            answer = bytes([pdu[0] | 0x80, self.unknown_unit])
        reply = self._wrap(frame, answer) if answer else b""
        connection.busy_until = self._queue_reply(connection, device, frame, reply, now,
                                                  not_before=connection.busy_until)

    def _take(self, connection):
        buffer = connection.buffer
        while len(buffer) >= 6:
            protocol, length = struct.unpack_from(">HH", buffer, 2)
            if protocol != 0 or not 2 <= length <= 254:
                self._flag(f"bad MBAP header [{buffer[:6].hex(' ')}]")
                self._hang_up(connection)
                return
            if len(buffer) < 6 + length:
                return
            yield bytes(buffer[:6 + length])
            del buffer[:6 + length]

    def _unwrap(self, frame):
        return frame[6], frame[7:]

    def _wrap(self, request, pdu):
        return mbap(int.from_bytes(request[:2], "big"), request[6], pdu)


class RtuOverTcpServer(TcpServer):
    """A transparent serial converter. It takes the options of TcpServer."""

    def _take(self, connection):
        return self._take_rtu(connection.buffer)

    def _unwrap(self, frame):
        return frame[0], frame[1:-2]

    def _wrap(self, request, pdu):
        return rtu(request[0], pdu)


def _still_open(sock):
    """False once the peer has closed, even if we have not yet read up to there."""
    poll = select.poll()
    poll.register(sock, select.POLLRDHUP)
    return not poll.poll(50)  # the old connection's FIN may trail the new one's SYN
