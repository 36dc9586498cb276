"""The three transports, each with a few units and a seeded stream of faults.

An RTU reply that comes over two time-outs after its request cannot always be told from the next one, and
a busy machine can make any reply that late. So a line drops what it could not send in time. If it is held
up between that look at the clock and the sending, it notes the moment in `stalls`, and what was read just
then is excused.
"""
import itertools
import time
from collections import Counter, defaultdict, deque
from random import Random

from doubles import CLOSE, RtuOverTcpServer, SerialBus, TcpServer

from . import faults
from .unit import Unit

TIMEOUT = 0.1
FAULT_RATE = 0.04
RUN_RATE = 0.3  # of faults
MARGIN = 0.25 * TIMEOUT
EXCUSED_SECONDS = 1
ACCEPTED = 5  # this exception says that the request is being carried out
# These are the line's own, since they need more than the reply.
UNHEARD, EXCEPTION, REFUSAL, OVERTAKEN = "unheard", "exception", "refusal", "overtaken"


class Unreliable:
    """Goes before a transport among a class's bases."""

    exceptions = [4, 5, 6]
    echoes = False

    def __init__(self, name, seed):
        words = itertools.count(1)
        super().__init__([Unit(f"{name}-{unit_id}", unit_id, words) for unit_id in (1, 2, 3)])
        self.name, self.random = name, Random(f"{seed} {name}")
        self.tick = 0.02
        self.frames = deque(maxlen=40)
        self.stormy = False
        self.transactions = 0
        self.injected = Counter()
        self.stalls = []
        self._planned = defaultdict(list)  # by unit id
        self._kept = {}  # by unit id: a reply that is to come just ahead of the next one

    @classmethod
    def fault_names(cls):
        return {getattr(fault, "__name__", fault) for fault in cls._choices()}

    def excuses(self, moment):
        return any(start - 0.001 <= moment <= end + EXCUSED_SECONDS for start, end in self.stalls)

    @classmethod
    def _choices(cls):
        return cls.spoilers + [UNHEARD, EXCEPTION, REFUSAL, OVERTAKEN]

    def _plan_faults(self):
        """For a unit's next requests. A retry or a probe follows a failure, so it takes a run to confuse."""
        length = self.random.randint(1, 3)
        runs = [[faults.late] * (length + 1), [faults.lost] * length + [OVERTAKEN],
                self.random.choices(self._choices(), k=length + 1)]
        return self.random.choice(runs) if self.random.random() < RUN_RATE else runs[-1][:1]

    def _choose_fault(self, unit):
        planned = self._planned[unit.unit_id]
        if not self.stormy or unit.unit_id in self._kept:
            return None
        if not planned and self.random.random() < FAULT_RATE:
            planned += self._plan_faults()
        fault = planned.pop(0) if planned else None
        if fault is None or (fault == REFUSAL and not unit.may_refuse):
            return None
        unit.may_refuse &= fault != REFUSAL
        self.injected[getattr(fault, "__name__", fault)] += 1
        return fault

    def _ask(self, devices, unit_id, pdu, now, point_to_point=False):
        unit = next((unit for unit in devices if unit.unit_id == unit_id and not unit.silent), None)
        self.transactions += 1
        self._fault = unit and self._choose_fault(unit)
        if not unit or self._fault == UNHEARD:
            self._pdu = None
        elif self._fault in (EXCEPTION, REFUSAL):
            code = self.random.choice(self.exceptions if self._fault == EXCEPTION else [1, 2, 3])
            if code == ACCEPTED:
                unit.handle(pdu, now)
            self._pdu = unit.exception(pdu[0], code)
        else:
            self._pdu = unit.handle(pdu, now)
        return unit, self._pdu

    def _pieces(self, unit, request, reply):
        if not reply:
            return []
        if self._fault == OVERTAKEN:
            self._kept[unit.unit_id] = reply
            return []
        if callable(self._fault):
            return self._fault(faults.Turn(self.random, request, reply, self._pdu))
        return [(0, self._kept.pop(unit.unit_id, b"") + reply)]

    def _queue_reply(self, peer, unit, request, reply, now, wire_time=0.0, not_before=0.0):
        pieces = self._pieces(unit, request, reply)
        # After a hang-up the daemon's quiet time starts at once.
        limit = self._quiet_at + TIMEOUT * (1 if any(data is CLOSE for _, data in pieces) else 2)
        for pause, data in [(0, request)] * self.echoes + pieces:
            now += pause * TIMEOUT
            if data:
                self._queue(now, peer, data, limit)
        return now

    def _deliver(self, peer, data, limit):
        began = time.time()
        if time.monotonic() < limit - MARGIN:
            super()._deliver(peer, data, None)
            if time.monotonic() > limit:
                self.stalls.append((began, time.time()))


class Serial(Unreliable, SerialBus):
    spoilers = faults.SERIAL

    def settings(self):
        return {"serial": self.path, "echo": self.echoes}


class EchoingSerial(Serial):
    echoes = True


class OneConnection:
    """A new connection ends the old one, with all that is unread in it, so requests keep their order."""

    def _adopt(self, sock):
        for connection in list(self.connections):
            self._hang_up(connection)
        super()._adopt(sock)


class Converter(Unreliable, OneConnection, RtuOverTcpServer):
    spoilers = faults.RTU_OVER_TCP

    def settings(self):
        return {"rtu_over_tcp": f"{self.host}:{self.port}"}

    def _send(self, _connection, data):
        """Its serial side knows nothing of connections: a reply goes to whoever is there."""
        for connection in self.connections:
            super()._send(connection, data)


class Gateway(Unreliable, OneConnection, TcpServer):
    spoilers = faults.TCP
    exceptions = [4, 5, 6, 0x0A, 0x0B]

    def settings(self):
        return {"tcp": f"{self.host}:{self.port}"}

    def _queue_reply(self, peer, unit, request, reply, now, wire_time=0.0, not_before=0.0):
        """In order: with no CRC, a late frame would pass for the rest of one that is cut short."""
        return super()._queue_reply(peer, unit, request, reply, max(now, not_before))

    def excuses(self, moment):
        """With transaction ids, no delay is an excuse."""
        return False
