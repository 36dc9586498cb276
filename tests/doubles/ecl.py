"""Danfoss ECL Comfort 310 heating controller."""
import calendar
from datetime import date

from .clock import START, ClockDevice
from .device import ILLEGAL_ADDRESS, ILLEGAL_VALUE, Refusal, Violation
from .ecl_pnus import (ALL_PNUS, HOLIDAYS, KEYS, METERS, RESERVED_PNUS, SCHEDULE_DAYS, SCHEDULES, WRITABLE,
                       twins)
from .wire import Line, signed

COMMAND, ADDRESS, BAUD, KEY, OUTPUT_MASK, SUMMER_TIME = 1, 38, 39, 2060, 3999, 10198
MODES, STATUS_OFFSET = range(4201, 4205), 10
RELAY_OVERRIDES, OVERRIDE_OFFSET = range(4066, 4072), 60
CLOCK = range(64045, 64050)
SERVICE_UNIT, RESTART_CODE, OPEN_INPUT = 254, 170, 19200
MANUAL, SCHEDULED, COMFORT = 0, 1, 2


def _defaults():
    values = dict.fromkeys(ALL_PNUS, 0)
    values.update({pnu: 0 if 0 in legal else legal[len(legal) // 2] for pnu, legal in WRITABLE.items()})
    circuit = {11175: 10, 11177: 10, 11178: 90, 11179: 20, 11180: 210, 11181: 160, 11190: 550, 11191: 450,
               11124: 120, 11125: 9, 11100: -480, 11252: 2100, 11253: 5600, 11255: 4500,
               **dict(enumerate([75, 60, 50, 45, 40, 28], 11400)),
               **dict(enumerate([-30, -15, -5, 0, 5, 15], 11406))}
    sensors = [-525, 2150, 5530, 5210, 3875, *[OPEN_INPUT] * 5]
    circuit.update(enumerate(sensors, 11201))
    values.update({twin: value for pnu, value in circuit.items() for twin in twins(pnu)})
    values.update(enumerate(sensors + [OPEN_INPUT] * 3, 10201))
    values.update({COMMAND: 0, 8: 2410, 19: 3040, 34: 0x4102, 35: 0x0101, 36: 0x0123, 37: 0x4567, 2048: 15,
                   2063: 0x0800, 2099: 0x0A03, OUTPUT_MASK: 72, 4003: 1, 4006: 1, 4110: 5, 4111: 5, 5999: 3,
                   SUMMER_TIME: 1, 10216: OPEN_INPUT, 10400: -525})
    values.update(enumerate([192, 168, 1, 100, 192, 168, 1, 1, 255, 255, 255, 0], 278))
    values.update(dict.fromkeys(range(4100, 4110), 1))
    values.update(enumerate([-810, 5, 40, 0, 0, 230, 14, 10], 10500))
    for mode in MODES:
        values.update({mode: SCHEDULED, mode + STATUS_OFFSET: COMFORT})
    for day in SCHEDULE_DAYS:
        values.update(enumerate([600, 800, 1600, 2200, 2400, 2400], day))
    for first in HOLIDAYS:
        values.update(enumerate([0, 1, 1, 2015, 2, 1, 2015], first))
    for first in METERS:
        values.update(enumerate([255, 0, 60], first))
    values.update(enumerate([1, 0, 60, *divmod(34489746, 0x10000), 0, 7550, 2990, 0, 6100, 0, 321,
                             *divmod(123456, 0x10000), *divmod(987654, 0x10000)], METERS[0]))
    return {pnu: value & 0xFFFF for pnu, value in values.items()}


DEFAULTS = _defaults()


class Ecl(ClockDevice):
    """`key` is one of KEYS. `ecl[11180]` gets, sets or deletes by PNU; the tables hold wire addresses."""

    functions = (3, 4, 6)
    max_read = 115
    takes_broadcasts = True
    single_connection = True
    idle_close = 75.0
    clock_fields = {name: (pnu - 1, 0) for name, pnu in zip("hour minute day month year".split(), CLOCK)}

    def __init__(self, unit_id=1, line=Line(38400, "E", 1), *, key="A266.1"):
        super().__init__(unit_id, line)
        self.input = self.holding
        self.set_key(key)
        self[ADDRESS], self[BAUD] = unit_id, self.line.baud // 1000
        self.clock = START

    def __getitem__(self, pnu):
        return self.holding[pnu - 1]

    def __setitem__(self, pnu, value):
        self.holding[pnu - 1] = value & 0xFFFF

    def __delitem__(self, pnu):
        del self.holding[pnu - 1]

    def __contains__(self, pnu):
        return pnu - 1 in self.holding

    def set_key(self, key):
        """Install another application. Parameters that both have keep their values."""
        with self.lock:
            cells = {pnu - 1: self.holding.get(pnu - 1, DEFAULTS[pnu]) for pnu in sorted(KEYS[key])}
            self.holding.clear()
            self.holding.update(cells)
            name = "A368.1" if key == "full" else key
            self[KEY], self[KEY + 1], self[KEY + 2] = ord(name[0]), *map(int, name[1:].split("."))

    def enter_manual_mode(self):
        """What only someone at the controller can do."""
        with self.lock:
            self.holding.update({mode - 1: MANUAL for mode in MODES if mode in self})

    def answers_to(self, unit, point_to_point):
        return unit == self.unit_id or (unit == SERVICE_UNIT and point_to_point)

    def lacks(self, table, missing):
        for address in missing:
            if address + 1 not in ALL_PNUS and address + 1 not in RESERVED_PNUS:
                return Violation(ILLEGAL_ADDRESS, f"no application has PNU {address + 1}")
        return Refusal(ILLEGAL_ADDRESS, f"this application lacks PNU {missing[0] + 1}")

    def write(self, table, address, values):
        self.fetch(table, [address])
        pnu, (word,) = address + 1, values
        if pnu not in WRITABLE:
            raise Violation(ILLEGAL_ADDRESS, f"PNU {pnu} is read-only")
        if pnu in MODES and word == MANUAL:
            raise Violation(ILLEGAL_VALUE, "manual mode cannot be entered over Modbus")
        value = signed(word) if WRITABLE[pnu][0] < 0 else word
        if value not in WRITABLE[pnu]:
            raise Violation(ILLEGAL_VALUE, f"PNU {pnu} does not take {value}")
        if pnu in SCHEDULES:
            self._write_schedule(pnu, word)
        elif pnu == COMMAND:
            if word == RESTART_CODE:
                self.restart()
        else:
            self._check_dates(pnu, {**self.holding, address: word})
            self._apply(pnu, word)

    def _write_schedule(self, pnu, word):
        day, slot = pnu - pnu % 10, pnu % 10
        times = [self[day + index] for index in range(6)]
        start, stop = slot & ~1, slot | 1
        unused = times[start] == times[stop]
        if word == 0 and (slot == stop or (unused and any(times[:start]))):
            times[start] = times[stop] = 0  # a stop of 0 deletes the period, and a start of 0 adds none
        else:
            if slot == start and times[start] == times[stop] == 0 and word:
                times[stop] = next((time for time in times[stop + 1:] if time), 2400)
            times[slot] = word
        kept = [time for index, time in enumerate(times) if times[index & ~1] or times[index | 1]]
        if kept != sorted(kept):
            raise Violation(ILLEGAL_VALUE, f"the day at PNU {day} would be out of order: {times}")
        self.holding.update(enumerate(times, day - 1))

    def _check_dates(self, pnu, state):
        if pnu in CLOCK:
            moment = self.clock_in(state)
            if moment and self[SUMMER_TIME] and _skipped(moment):
                raise Violation(ILLEGAL_VALUE, f"summer time skips {moment}")
            self.check_clock(state, [pnu - 1], ILLEGAL_VALUE)
        elif HOLIDAYS.start <= pnu < HOLIDAYS.stop and (field := (pnu - HOLIDAYS.start) % 7):
            first = pnu - (field - 1) % 3
            day, month, year = (state[first - 1 + index] for index in range(3))
            try:
                date(year, month, day)
            except ValueError:
                raise Violation(ILLEGAL_VALUE, f"the holiday would have the date {year}-{month}-{day}")

    def _apply(self, pnu, word):
        manual = self.holding.get(MODES[0] - 1) == MANUAL
        self[pnu] = word
        if pnu == ADDRESS:
            self.unit_id = word
        elif pnu == BAUD:
            self.line = self.line._replace(baud={9: 9600, 19: 19200, 38: 38400}[word])
        elif pnu in MODES:
            if manual:
                self.holding.update({m - 1: SCHEDULED for m in MODES if m in self and self[m] == MANUAL})
            if word != SCHEDULED:
                self[pnu + STATUS_OFFSET] = COMFORT if word == COMFORT else 0
        elif pnu in RELAY_OVERRIDES and word and not manual:
            state, bit = word - 1, 6 + RELAY_OVERRIDES.index(pnu)
            self[pnu - OVERRIDE_OFFSET] = state
            self[OUTPUT_MASK] = self[OUTPUT_MASK] & ~(1 << bit) | state << bit


def _skipped(moment):
    """The hour from two to three on the last Sunday of March."""
    return moment.month == 3 and moment.day > 24 and moment.weekday() == calendar.SUNDAY and moment.hour == 2
