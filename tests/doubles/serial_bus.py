"""An RS-485 line on a pty."""
import contextlib
import fcntl
import os
import shutil
import struct
import tempfile
import termios
import time
import tty

from .device import NEVER
from .transport import STALE, Frame, Transport
from .wire import Line, rtu

TCGETS2 = 0x802C542A
TERMIOS2 = struct.Struct("4I20s2I")


def line_of(descriptor):
    """The settings of a pty. The kernel clears PARENB there, so INPCK stands for it."""
    iflag, _, cflag, _, _, _, baud = TERMIOS2.unpack(fcntl.ioctl(descriptor, TCGETS2, bytes(TERMIOS2.size)))
    parity = "N" if not iflag & termios.INPCK else "O" if cflag & termios.PARODD else "E"
    return Line(baud, parity, 2 if cflag & termios.CSTOPB else 1)


class SerialBus(Transport):
    """`paced` delays each reply by the wire time of the request, a silence and the reply.

    `check_line=False` is for masters that do not set INPCK with parity, such as pyserial.
    """

    def __init__(self, devices, paced=False, latency=0.0, *, echo=False, check_line=True, path=None):
        super().__init__(devices, latency)
        self.paced, self.echo, self.check_line = paced, echo, check_line
        self.unheard = []  # requests for a unit that is on other line settings
        self._folder = None if path else tempfile.mkdtemp(prefix="doubles-")
        self.path = os.fspath(path) if path else os.path.join(self._folder, "tty")

    def unplug(self):
        self.stop()

    def replug(self):
        self.start()

    def _open(self):
        # With the slave held open, the pty does not hang up while the master under test is away.
        self._master, self._slave = os.openpty()
        tty.setraw(self._slave)
        os.set_blocking(self._master, False)
        os.symlink(os.ttyname(self._slave), self.path)
        self._buffer, self._buffered_at = bytearray(), NEVER
        self._reply_at, self._in_step = NEVER, True
        self._watch(self._master, self._receive)

    def _close(self):
        with contextlib.suppress(FileNotFoundError):
            os.unlink(self.path)
        os.close(self._master)
        os.close(self._slave)

    def _release(self):
        if self._folder:
            shutil.rmtree(self._folder, ignore_errors=True)

    def _hang_up(self, _peer):
        self._running = False

    def _send(self, _peer, data):
        with contextlib.suppress(BlockingIOError):
            os.write(self._master, data)

    def _sent(self, time, prompt):
        # After a late or faulty reply the master may be one frame out of step: let the next one pass too.
        self._reply_at = time if prompt and self._in_step else NEVER
        self._in_step = prompt

    def _expire(self, quiet_at):
        if self._buffer and quiet_at - self._buffered_at > STALE:
            self._flag(f"unfinished frame [{self._buffer.hex(' ')}]")
            self._buffer.clear()

    def _receive(self):
        with contextlib.suppress(BlockingIOError):
            self._buffer += os.read(self._master, 4096)
        self._buffered_at = now = time.monotonic()
        for frame in self._take_rtu(self._buffer):
            self._serve(frame, line_of(self._master), now)

    def _serve(self, frame, line, now):
        self.frames.append(Frame(now, "request", frame, line))
        unit = frame[0]
        hearing = [device for device in self.devices if device.line == line or not self.check_line]
        device, pdu = self._ask(hearing, unit, frame[1:-2], now, len(self.devices) == 1)
        if not device and any(other.unit_id == unit for other in self.devices):
            self.unheard.append(self.frames[-1])
        self._check_silence(frame, line, device, now)
        reply = rtu(unit, pdu) if pdu else b""
        if self.echo:
            self._send(None, frame)
        wire_time = (len(frame) + len(reply)) * line.character + line.silence if self.paced else 0.0
        self._queue_reply(None, device, frame, reply, now, wire_time)

    def _check_silence(self, frame, line, device, now):
        gap, wanted = now - self._reply_at, max(line.silence, device.silence if device else 0.0)
        if gap < wanted:
            self._flag(f"{gap * 1000:.2f} ms of silence, not {wanted * 1000:.2f}, before [{frame.hex(' ')}]")
