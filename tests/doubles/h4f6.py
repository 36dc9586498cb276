"""Insbud H4F6 room panel, firmware version 5."""
from .clock import START, ClockDevice
from .device import DEVICE_FAILURE, ILLEGAL_ADDRESS, Violation
from .wire import Line, signed

FACTORY_RESET, RESTART, ADDRESS, OWN_ZONE = 4, 5, 10, 24
CLOCK = range(15, 22)
AUTO_LEVEL, OVERRIDE_LEVEL, MAX_LEVEL = 73, 74, 75
TIMERS = (76, 80)  # each followed by its copy, its lock and the lock's switch
COPY, LOCK, SWITCH = 1, 2, 3
CALIBRATES = {85: 11, 86: 12}

# first, last, low, high, factory value
SETTINGS = [
    (4, 5, 1, 1, 0), (10, 10, 1, 255, 255), (13, 14, 0, 5, None),
    (15, 16, 0, 59, None), (17, 17, 0, 23, None), (18, 18, 1, 31, None), (19, 19, 0, 11, None),
    (20, 20, 0, 99, None), (21, 21, 0, 6, None),
    (22, 22, 0, 2, 0), (23, 23, 1, 15, 15), (24, 24, 0, 3, 0), (25, 32, -250, 1000, 0), (33, 40, 0, 8, 8),
    (41, 52, 0, 1000, 210), (53, 58, 0, 1, 0), (59, 61, 1, 15, 15), (62, 64, 0, 1, 1), (65, 67, 0, 2, 0),
    (68, 70, 0, 1, 0), (71, 71, 0, 2, 0), (72, 72, 0, 3, 3), (73, 74, 0, 6, 2), (75, 75, 0, 6, 6),
    (76, 76, 0, 999, 0), (79, 79, 0, 1, 0xFFFF), (80, 80, 0, 999, 0), (83, 83, 0, 1, 0xFFFF),
    (85, 86, -50, 50, 0), (87, 87, 0, 0xFFFF, 0),
]
LIMITS = {at: (low, high) for first, last, low, high, _ in SETTINGS for at in range(first, last + 1)}
FACTORY = {at: value for first, last, _, _, value in SETTINGS for at in range(first, last + 1)
           if value is not None} | {77: 0, 78: 0, 81: 0, 82: 0}


class H4f6(ClockDevice):
    functions = (3, 16)
    deaf_after_write = 0.03
    silence = 4 * Line(9600, "N", 1).character
    clock_fields = {"second": (15, 0), "minute": (16, 0), "hour": (17, 0),
                    "day": (18, 0), "month": (19, 1), "year": (20, 2000)}
    weekday_field = (21, 1)

    def __init__(self, unit_id=255):
        super().__init__(unit_id, Line(9600, "N", 1))
        self.holding = {**FACTORY, 0: 4, 1: 6, 2: 5, 3: 1287, 6: 0x0031, 7: 0x4A02, 8: 0x5734, 9: 0x2036,
                        ADDRESS: unit_id, 11: 215, 12: 243, 13: 0, 14: 0, 84: 1440}
        self.clock = START
        self._seen_unlocked = set()

    def set_at_panel(self, timer, value):
        """Change 76 or 80 as a person would, which locks it."""
        with self.lock:
            self.holding.update({timer: value, timer + COPY: value, timer + LOCK: 1})

    def advance(self):
        super().advance()
        cells = self.holding
        for timer in TIMERS:
            cells[timer + COPY] = cells[timer]
        if zone := cells[OWN_ZONE]:
            for source, zone1 in ((11, 25), (12, 28), (13, 33), (14, 36)):
                cells[zone1 + zone - 1] = cells[source]

    def read(self, table, address, count):
        values = super().read(table, address, count)
        for timer in TIMERS:
            if address <= timer + LOCK < address + count:
                self._show_lock(timer)
        return values

    def write(self, table, address, values):
        written = dict(enumerate(values, address))
        self.fetch(table, written)
        self._check(written)
        for at, word in written.items():
            self._apply(at, word)
        self.unit_id = self.holding[ADDRESS]

    def _check(self, written):
        for at, word in written.items():
            if at not in LIMITS:
                raise Violation(ILLEGAL_ADDRESS, f"holding {at} is read-only")
            low, high = LIMITS[at]
            if not low <= (signed(word) if low < 0 else word) <= high:
                raise Violation(DEVICE_FAILURE, f"holding {at} does not take {word}")
        state = {**self.holding, **written}
        self.check_clock(state, written, DEVICE_FAILURE)
        for level in (AUTO_LEVEL, OVERRIDE_LEVEL):
            if written.keys() & {level, MAX_LEVEL} and state[level] > state[MAX_LEVEL]:
                raise Violation(DEVICE_FAILURE, f"the fan level in {level} would exceed the maximum")
        if written.keys() & CLOCK:
            if list(written) != list(CLOCK):
                self.flag(f"the clock goes as one frame of its own, not as {list(written)}")
        elif len(written) > 1:
            self.flag(f"one setting to a frame, not {list(written)}")

    def _apply(self, address, word):
        if address == FACTORY_RESET:
            self.holding.update(FACTORY)
            self.restart()
        elif address == RESTART:
            self.restart()
        elif address - SWITCH in TIMERS:
            self.holding[address - SWITCH + LOCK] = word
            self._show_lock(address - SWITCH)
        elif address in TIMERS and self.holding[address + LOCK]:
            # A lock that closed since the master last looked is not the master's fault.
            if address not in self._seen_unlocked:
                self.flag(f"a write to holding {address} is dropped while it is locked")
        else:
            if address in CALIBRATES:
                sensor, shift = CALIBRATES[address], word - self.holding[address]
                self.holding[sensor] = (self.holding[sensor] + shift) & 0xFFFF
            self.holding[address] = word

    def _show_lock(self, timer):
        if self.holding[timer + LOCK]:
            self._seen_unlocked.discard(timer)
        else:
            self._seen_unlocked.add(timer)
