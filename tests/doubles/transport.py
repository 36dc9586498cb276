"""The thread, the frame log and the fault hook that all transports share.

Timing verdicts must hold on a starved machine, so a request's time is kept as two bounds: `earliest`,
when the descriptor was last seen empty, and `now`, after reading. A gap is measured from a lower bound
to an upper one: it can only come out too long.
"""
import heapq
import itertools
import os
import select
import threading
import time
from typing import NamedTuple

from .device import Device
from .wire import Line, crc_ok, rtu_request_length

CLOSE = object()  # in a fault's list, in place of bytes: drop the connection, or unplug the adapter
PROMPT = 0.04  # a reply later than this may have been given up on, so no gap is measured from it
STALE = 0.5  # seconds after which the start of a frame is no longer awaiting its end


class Frame(NamedTuple):
    time: float
    direction: str  # "request" or "reply"
    data: bytes
    line: Line | None = None


class Exchange(NamedTuple):
    """A reply on its way out."""
    device: Device | None
    deadline: float  # sent after this, it is not prompt


class Transport:
    tick = 0.01  # how tight `earliest` is

    def __init__(self, devices, latency):
        self.devices = [devices] if isinstance(devices, Device) else list(devices)
        self.latency = latency
        self.fault = None
        self.frames = []
        self._violations = []
        self._thread = None
        self._error = None

    @property
    def violations(self):
        """Those of the transport and of all its devices."""
        return self._violations + [text for device in self.devices for text in device.violations]

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        try:
            self.stop()
        finally:
            self._release()

    def start(self):
        self.stop()
        self._poll = select.poll()
        self._handlers = {}
        self._outbox, self._order = [], itertools.count()
        self._quiet_at = time.monotonic()
        self._running = True
        self._open()
        self._wake = os.eventfd(0, os.EFD_CLOEXEC)
        self._watch(self._wake, lambda: None)
        self._thread = threading.Thread(target=self._run, name=type(self).__name__, daemon=True)
        self._thread.start()

    def stop(self):
        """Also raises what went wrong in the thread, such as a mistake in a fault hook."""
        if self._thread:
            self._running = False
            os.eventfd_write(self._wake, 1)
            self._thread.join()
            os.close(self._wake)
            self._thread = None
        error, self._error = self._error, None
        if error:
            raise error

    def _watch(self, descriptor, handler):
        self._handlers[descriptor] = handler
        self._poll.register(descriptor, select.POLLIN)

    def _unwatch(self, descriptor):
        del self._handlers[descriptor]
        self._poll.unregister(descriptor)

    def _run(self):
        try:
            while self._running:
                self._turn()
        except Exception as error:
            self._error = error
        finally:
            self._close()

    def _turn(self):
        started = time.monotonic()
        wait = max(0.0, min(self.tick, self._outbox[0][0] - started)) if self._outbox else self.tick
        milliseconds = int(wait * 1000)
        events = self._poll.poll(milliseconds)
        for descriptor, _ in events:
            if descriptor in self._handlers:
                self._handlers[descriptor]()
        # Handlers drain their descriptors, so whatever comes next was sent after this turn began.
        self._quiet_at = started if events else started + milliseconds / 1000
        if not events and not milliseconds:
            time.sleep(wait)
        while self._running and self._outbox and self._outbox[0][0] <= time.monotonic():
            _, _, peer, data, exchange = heapq.heappop(self._outbox)
            self._deliver(peer, data, exchange)
        self._expire(self._quiet_at)

    def _flag(self, why):
        self._violations.append(f"{type(self).__name__}: {why}")

    def _take_rtu(self, buffer):
        """Remove and yield the whole RTU requests at the start of a bytearray."""
        while length := rtu_request_length(buffer):
            frame = bytes(buffer[:length])
            del buffer[:length]
            if crc_ok(frame):
                yield frame
            else:
                self._flag(f"bad CRC [{frame.hex(' ')}]")
                buffer.clear()

    def _ask(self, devices, unit, pdu, now, point_to_point=False):
        """Return the device with this unit id, if any, and its reply, if any."""
        for device in devices:
            if device.answers_to(unit, point_to_point):
                return device, device.handle(pdu, now, self._quiet_at)
        if unit == 0:
            for device in devices:
                if device.takes_broadcasts:
                    device.handle(pdu, now, self._quiet_at)
        return None, None

    def _queue(self, due, peer, data, exchange=None):
        heapq.heappush(self._outbox, (due, next(self._order), peer, data, exchange))

    def _queue_reply(self, peer, device, request, reply, now, wire_time=0.0, not_before=0.0):
        """Pass a reply through the fault hook. Return when its last piece is due."""
        delay = wire_time + self.latency + (device.reply_delay if device else 0.0)
        hook = self.fault
        pieces = hook(request, reply) if hook else None
        due = max(now + delay, not_before)
        if pieces is None or pieces == [(0, reply)]:
            if reply:
                self._queue(due, peer, reply, Exchange(device, self._quiet_at + delay + PROMPT))
            return due
        if device:
            device.reply_sent(None)
        for piece in [pieces] if pieces is CLOSE else pieces:
            pause, data = (0, CLOSE) if piece is CLOSE else piece
            due += pause
            if data:
                self._queue(due, peer, data)
        return due

    def _deliver(self, peer, data, exchange):
        if data is CLOSE:
            self._hang_up(peer)
            return
        before = time.monotonic()
        self.frames.append(Frame(before, "reply", bytes(data)))
        self._send(peer, data)
        prompt = exchange is not None and time.monotonic() <= exchange.deadline
        if exchange and exchange.device:
            exchange.device.reply_sent(before if prompt else None)
        self._sent(before, prompt)

    def _sent(self, time, prompt):
        """Bytes went out, no earlier than `time`."""
