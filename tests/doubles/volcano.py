"""VTS HMI-VOLCANO EC air-heater controller."""
from .clock import START, ClockDevice
from .device import ILLEGAL_ADDRESS, ILLEGAL_VALUE, Violation
from .wire import Line, signed

BAUD, PARITY, ADDRESS, CORRECTION = 0, 1, 2, 3
FAN_VOLTAGE, FAN_SPEED = 12, 22
TARGET, ECO, HYSTERESIS, MINIMUM, MAXIMUM = range(23, 28)
SCHEDULE = range(28, 40)
FACTORY_RESET, FAHRENHEIT = 3, 5
SENSOR_BROKEN = 0x8000

FACTORY_HOLDING = {
    BAUD: 960, PARITY: ord("e"), ADDRESS: 1, CORRECTION: 0, 4: 10, 16: 0, 17: 1, 18: 3, 19: 0, 20: 0, 21: 0,
    FAN_SPEED: 1, TARGET: 2200, ECO: 1800, HYSTERESIS: 50, MINIMUM: 500, MAXIMUM: 4000, 40: 0,
    **dict(zip(SCHEDULE, [480, 780, 840, 1080] * 3)),
}
FACTORY_COILS = {2: 1, FACTORY_RESET: 0, 4: 0, FAHRENHEIT: 0, 6: 0}
CHOICES = {BAUD: (480, 960, 1920, 3840), PARITY: tuple(b"eon")}
LIMITS = {
    ADDRESS: (1, 247), 5: (0, 6), 6: (0, 99), 7: (1, 12), 8: (1, 31), 9: (0, 23), 10: (0, 59), 11: (0, 59),
    16: (0, 400), 17: (0, 1), 18: (1, 3), 19: (0, 1), 20: (0, 2), 21: (0, 1), FAN_SPEED: (0, 100),
    HYSTERESIS: (50, 200), 40: (0, 1), **dict.fromkeys(SCHEDULE, (0, 1425)),
}
CELSIUS_LIMITS = {
    CORRECTION: (-800, 800), ECO: (200, 2200), **dict.fromkeys((TARGET, MINIMUM, MAXIMUM), (500, 4000)),
}
FAHRENHEIT_LIMITS = {
    CORRECTION: (-1440, 1440), ECO: (3600, 7200), **dict.fromkeys((TARGET, MINIMUM, MAXIMUM), (4100, 10400)),
}
STEPS = {**dict.fromkeys(range(TARGET, MAXIMUM + 1), 50), **dict.fromkeys(SCHEDULE, 15)}


class Volcano(ClockDevice):
    clock_fields = {"year": (6, 2000), "month": (7, 0), "day": (8, 0),
                    "hour": (9, 0), "minute": (10, 0), "second": (11, 0)}
    weekday_field = (5, 0)

    def __init__(self, unit_id=1, line=Line(9600, "E", 1)):
        super().__init__(unit_id, line)
        self.holding = {**FACTORY_HOLDING, FAN_VOLTAGE: 450, 13: 400, 14: 700, 15: 1000,
                        BAUD: self.line.baud // 10, PARITY: ord(self.line.parity.lower()), ADDRESS: unit_id}
        self.input = {0: 2150, 1: 0}
        self.coils = {0: 1, 1: 0, **FACTORY_COILS}
        self.discrete = {0: 1, 1: 0}
        self.clock = START

    def break_sensor(self):
        with self.lock:
            self.input[0], self.discrete[0] = SENSOR_BROKEN, 0

    def set_fahrenheit(self, on):
        """Switch coil 5 and convert every temperature with it."""
        with self.lock:
            if bool(on) == bool(self.coils[FAHRENHEIT]):
                return
            self.coils[FAHRENHEIT] = int(on)
            factor, zero, new_zero = (9 / 5, 0, 3200) if on else (5 / 9, 3200, 0)

            def convert(word):
                return (signed(word) - zero) * factor + new_zero

            for address in (TARGET, ECO, MINIMUM, MAXIMUM):
                low, high = self._limits()[address]
                self.holding[address] = min(max(round(convert(self.holding[address]) / 50) * 50, low), high)
            self.holding[CORRECTION] = round(signed(self.holding[CORRECTION]) * factor) & 0xFFFF
            if self.input[0] & 0xFFFF != SENSOR_BROKEN:
                self.input[0] = round(convert(self.input[0])) & 0xFFFF

    def write(self, table, address, values):
        written = dict(enumerate(values, address))
        self.fetch(table, written)
        if table == "coils":
            self._write_coils(written)
        else:
            self._write_holding(written)

    def _write_coils(self, written):
        if min(written) < 2:
            raise Violation(ILLEGAL_ADDRESS, "the relay outputs are read-only")
        if FAHRENHEIT in written:
            self.set_fahrenheit(written[FAHRENHEIT])
        self.coils.update(written)
        if written.get(FACTORY_RESET):
            self.set_fahrenheit(False)
            self.coils.update(FACTORY_COILS)
            self._store(FACTORY_HOLDING)

    def _write_holding(self, written):
        if len(written) > 1 and min(written) <= CORRECTION:
            raise Violation(ILLEGAL_ADDRESS, "holding 0-3 go one to a frame")
        if FAN_VOLTAGE in written:
            raise Violation(ILLEGAL_ADDRESS, "holding 12 is read-only")
        state = {**self.holding, **{at: self._stored(at, word) for at, word in written.items()}}
        self.check_clock(state, written, ILLEGAL_VALUE)
        for start in SCHEDULE[::2]:
            if written.keys() & {start, start + 1} and state[start] >= state[start + 1]:
                raise Violation(ILLEGAL_VALUE, f"the period at {start} does not start before it stops")
        if written.keys() & {TARGET, MINIMUM, MAXIMUM}:
            self._settle_target(state, written)
        self._store(state)

    def _limits(self):
        return {**LIMITS, **(FAHRENHEIT_LIMITS if self.coils[FAHRENHEIT] else CELSIUS_LIMITS)}

    def _stored(self, address, word):
        low, high = self._limits().get(address, (-0x8000, 0x7FFF))
        if not low <= signed(word) <= high or word not in CHOICES.get(address, [word]):
            raise Violation(ILLEGAL_VALUE, f"holding {address} does not take {signed(word)}")
        if address == FAN_SPEED and word < 15:
            return 0
        return word - word % STEPS.get(address, 1)

    def _settle_target(self, state, written):
        low, high = state[MINIMUM], state[MAXIMUM]
        if written.keys() & {MINIMUM, MAXIMUM} and high - low < (900 if self.coils[FAHRENHEIT] else 500):
            raise Violation(ILLEGAL_VALUE, f"the limits {low} and {high} are too close")
        if TARGET in written and not low <= written[TARGET] <= high:
            raise Violation(ILLEGAL_VALUE, f"the target is outside {low}-{high}")
        state[TARGET] = min(max(state[TARGET], low), high)

    def _store(self, state):
        moved = any(state[address] != self.holding[address] for address in (BAUD, PARITY, ADDRESS))
        self.holding.update(state)
        if moved:
            parity = chr(state[PARITY]).upper()
            self.line = Line(state[BAUD] * 10, parity, 2 if parity == "N" else 1)
            self.unit_id = state[ADDRESS]
            self.restart()
