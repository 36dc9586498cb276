"""A real-time clock that lives in a double's holding registers."""
from datetime import datetime, timedelta

from .device import Device, Violation

START = datetime(2024, 3, 15, 12, 30)


class ClockDevice(Device):
    """The clock stands still, so that tests can compare it, until `clock_runs` is set."""

    clock_fields = {}  # datetime attribute: (wire address, what to add to the register)
    weekday_field = None  # (wire address, the number of Monday)
    clock_runs = False
    _ticked_at = None

    @property
    def clock(self):
        return self.clock_in(self.holding)

    @clock.setter
    def clock(self, moment):
        with self.lock:
            for name, (address, offset) in self.clock_fields.items():
                self.holding[address] = getattr(moment, name) - offset
            if self.weekday_field:
                self.holding[self.weekday_field[0]] = self._weekday(moment)
            self._ticked_at = None

    def clock_in(self, registers):
        """The time that these registers spell, or None if there is no such time."""
        try:
            return datetime(**{name: registers[at] + add for name, (at, add) in self.clock_fields.items()})
        except (KeyError, ValueError):
            return None

    def check_clock(self, registers, written, code):
        """Judge the state after a write to the addresses `written`."""
        if not any(address in written for address, _ in self.clock_fields.values()):
            return
        moment = self.clock_in(registers)
        if not moment:
            raise Violation(code, "the write leaves a date that does not exist")
        if self.weekday_field and self.weekday_field[0] in written and self.clock_fields["day"][0] in written:
            if registers[self.weekday_field[0]] != self._weekday(moment):
                self.flag(f"wrong weekday for {moment.date()}")
        self._ticked_at = self.now

    def advance(self):
        if not self.clock_runs or self._ticked_at is None or not self.clock:
            self._ticked_at = self.now
            return
        step = 1 if "second" in self.clock_fields else 60
        since, seconds = self._ticked_at, (self.now - self._ticked_at) // step * step
        if seconds:
            self.clock += timedelta(seconds=seconds)
            self._ticked_at = since + seconds

    def _weekday(self, moment):
        return (moment.weekday() + self.weekday_field[1]) % 7
