"""A device with whatever tables a test gives it."""
from .device import ILLEGAL_ADDRESS, Device, Refusal
from .wire import Line


class Generic(Device):
    """`holes` is "refused" or "unanswered". A write shows after `write_delay` seconds; with None, never."""

    def __init__(self, unit_id=1, line=Line(19200, "E", 1), *, holding=(), input=(), coils=(), discrete=(),
                 functions=Device.functions, max_read=125, max_write=123, holes="refused", write_delay=0.0):
        super().__init__(unit_id, line)
        self.holding, self.input = dict(holding), dict(input)
        self.coils, self.discrete = dict(coils), dict(discrete)
        self.functions = functions
        self.max_read, self.max_write = max_read, max_write
        self.holes = holes
        self.write_delay = write_delay
        self._pending = []

    def lacks(self, table, missing):
        code = {"refused": ILLEGAL_ADDRESS, "unanswered": None}[self.holes]
        return Refusal(code, f"there is no {table} {missing[0]}")

    def write(self, table, address, values):
        self.fetch(table, range(address, address + len(values)))
        if self.write_delay is not None:
            self._pending.append((self.now + self.write_delay, table, address, values))
            self.advance()

    def advance(self):
        while self._pending and self._pending[0][0] <= self.now:
            _, table, address, values = self._pending.pop(0)
            getattr(self, table).update(enumerate(values, address))
