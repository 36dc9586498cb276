"""What all doubles share: the standard functions, the logs and the verdicts."""
import threading
from typing import NamedTuple

from .wire import Line, pack_bits, pack_words, unpack_bits, unpack_words

ILLEGAL_FUNCTION, ILLEGAL_ADDRESS, ILLEGAL_VALUE, DEVICE_FAILURE = 1, 2, 3, 4
READ_TABLES = {1: "coils", 2: "discrete", 3: "holding", 4: "input"}
WRITE_FUNCTIONS = (5, 6, 15, 16)
NEVER = float("-inf")


class Request(NamedTuple):
    time: float
    pdu: bytes
    reply: bytes | None


class Refusal(Exception):
    """A request that the master could not know would fail. Code None leaves it unanswered."""

    def __init__(self, code, why):
        super().__init__(why)
        self.code = code


class Violation(Refusal):
    """A request that the manual forbids."""


class Device:
    functions = (1, 2, 3, 4, 5, 6, 15, 16)
    max_read = 125
    max_write = 123
    max_bits = 2000
    takes_broadcasts = False
    silence = 0.0  # seconds before a request, where the device wants more than the standard
    min_interval = 0.0  # seconds from one request to the next
    interval_slack = 0.02  # a frame can be held up between the master's write and our descriptor
    deaf_after_write = 0.0
    restart_time = 0.2  # no manual gives one, so frames in this time are lost but not held against the master
    single_connection = False
    idle_close = None

    def __init__(self, unit_id=1, line=Line(19200, "E", 1)):
        self.unit_id = unit_id
        self.line = Line(*line)
        self.holding, self.input, self.coils, self.discrete = {}, {}, {}, {}
        self.requests, self.writes, self.violations = [], [], []
        self.refused = 0
        self.restarts = 0
        self.silent = False
        self.lock = threading.RLock()  # hold it to poke several registers as one change
        self.reply_delay = 0.0  # what the latest request costs on top of the transport's latency
        self.now = self.earliest = NEVER
        self._deaf_until = self._restarting_until = NEVER
        self._failures = []

    def fail_next(self, code, times=1, function=None):
        """Answer the next requests (of one function, if given) with an exception, at no blame."""
        with self.lock:
            self._failures += [(function, code)] * times

    def answers_to(self, unit, point_to_point):
        return unit == self.unit_id

    def handle(self, pdu, now, earliest=None):
        """Return the reply to a PDU that was sent between `earliest` (by default `now`) and `now`."""
        pdu = bytes(pdu)
        with self.lock:
            previous = self.earliest
            self.now, self.earliest = now, now if earliest is None else earliest
            self.reply_delay = 0.0
            reply = self._answer(pdu) if self._hears(pdu, now - previous) else None
            self.requests.append(Request(now, pdu, reply))
            if pdu[0] in WRITE_FUNCTIONS:
                self.writes.append(self.requests[-1])
            return reply

    def reply_sent(self, time):
        """Deafness counts from the reply. None says that the master may not have seen it in time."""
        if self._deaf_until > self.now:
            self._deaf_until = NEVER if time is None else time + self.deaf_after_write

    def flag(self, why):
        self.violations.append(f"{type(self).__name__} {self.unit_id}: {why}")

    def restart(self):
        self.restarts += 1
        self._restarting_until = self.now + self.restart_time

    def advance(self):
        """Bring timers and derived registers up to `self.now`."""

    def read(self, table, address, count):
        return self.fetch(table, range(address, address + count))

    def write(self, table, address, values):
        self.fetch(table, range(address, address + len(values)))
        getattr(self, table).update(enumerate(values, address))

    def fetch(self, table, addresses):
        cells = getattr(self, table)
        missing = [address for address in addresses if address not in cells]
        if missing:
            raise self.lacks(table, missing)
        return [cells[address] for address in addresses]

    def lacks(self, table, missing):
        """The Refusal for addresses that this unit does not have."""
        return Violation(ILLEGAL_ADDRESS, f"there is no {table} {missing[0]}")

    def exception(self, function, code):
        return bytes([function | 0x80, code])

    def execute(self, pdu):
        function = pdu[0]
        if function not in self.functions:
            raise Violation(ILLEGAL_FUNCTION, f"function {function} is not supported")
        if len(pdu) < 5 or (function not in (15, 16) and len(pdu) != 5):
            raise Violation(ILLEGAL_VALUE, "malformed request")
        address, operand = unpack_words(pdu[1:5])
        if function in READ_TABLES:
            check_count(operand, self.max_bits if function < 3 else self.max_read)
            values = self.read(READ_TABLES[function], address, operand)
            data = pack_bits(values) if function < 3 else pack_words(values)
            return bytes([function, len(data)]) + data
        self.write("coils" if function in (5, 15) else "holding", address, self._written(pdu, operand))
        if self.deaf_after_write:
            self._deaf_until = self.now + self.deaf_after_write
        return pdu[:5]

    def _written(self, pdu, operand):
        function = pdu[0]
        if function == 5:
            if operand not in (0, 0xFF00):
                raise Violation(ILLEGAL_VALUE, "a coil takes 0000 or FF00")
            return [int(operand != 0)]
        if function == 6:
            return [operand]
        check_count(operand, min(self.max_bits, 1968) if function == 15 else self.max_write)
        size = (operand + 7) // 8 if function == 15 else 2 * operand
        if len(pdu) != 6 + size or pdu[5] != size:
            raise Violation(ILLEGAL_VALUE, "the byte count does not fit")
        return unpack_bits(pdu[6:], operand) if function == 15 else unpack_words(pdu[6:])

    def _hears(self, pdu, interval):
        if self.min_interval and interval < self.min_interval - self.interval_slack:
            self.flag(f"too fast: {interval:.3f} s after the previous request [{pdu.hex(' ')}]")
        if self.silent:
            return False
        if self.now < self._deaf_until:
            early = (self._deaf_until - self.now) * 1000
            self.flag(f"still deaf for {early:.1f} ms after a write [{pdu.hex(' ')}]")
            return False
        return self.now >= self._restarting_until

    def _answer(self, pdu):
        self.advance()
        for failure in self._failures:
            if failure[0] in (None, pdu[0]):
                self._failures.remove(failure)
                return self.exception(pdu[0], failure[1])
        try:
            return self.execute(pdu)
        except Refusal as refusal:
            if isinstance(refusal, Violation):
                self.flag(f"{refusal} [{pdu.hex(' ')}]")
            else:
                self.refused += 1
            return None if refusal.code is None else self.exception(pdu[0], refusal.code)


def check_count(count, limit):
    if not 1 <= count <= limit:
        raise Violation(ILLEGAL_VALUE, f"a count of {count} is outside 1-{limit}")
