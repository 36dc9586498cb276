"""CCM-43 air-conditioner rotation controller."""
import math

from .device import ILLEGAL_ADDRESS, NEVER, Device, Violation
from .wire import Line

AUTO, UNIT_1, UNIT_2, BACKUP, UNIT_3 = range(0x60, 0x65)
UNITS = (UNIT_1, UNIT_2, UNIT_3)
TEMPERATURE, STATUS, EQUIPMENT, LOCK = 0x70, 0x72, 0x74, 0x80
STATUS_BITS = {UNIT_1: 0x01, UNIT_2: 0x02, UNIT_3: 0x04, BACKUP: 0x20, AUTO: 0x80}
RUNNING = 0x40
CONNECTED_BITS = {0x10: 0, 0x20: 1, 0x40: 2, 0x80: 3}
STOPPED, IN_AUTO, IN_BACKUP, LOCKED, ALL_ALIKE, TOO_FEW = EXCEPTIONS = (0x21, 0x31, 0x41, 0x51, 0x61, 0x71)
UNLOCK_SECONDS, ATTEMPTS = 60, 3


class Ccm43(Device):
    """`serial` and `password` are strings of four digits; with no password it is never locked.

    The coils and their bits in 0x72 follow each other, so a test may poke either. STOP is bit 6 of 0x72
    cleared, and 0x74 tells how many units are connected.
    """

    functions = (1, 3, 4, 5, 16)
    min_interval = 1.0

    def __init__(self, unit_id=1, line=Line(57600, "N", 1), *, serial="1234", password="5678",
                 coil_delay=2.0):
        super().__init__(unit_id, line)
        self.serial, self.password = serial, password
        self.coil_delay = coil_delay
        self.attempts = 0  # every code received
        self.wrong_attempts = 0  # the manual does not say that a right code clears these, so it does not
        self.locked_out = False
        self.unlocked_until = NEVER
        self.coils = {AUTO: 1, UNIT_1: 1, UNIT_2: 1, BACKUP: 0, UNIT_3: 0}
        self.input = {TEMPERATURE: 0x1480, STATUS: 0x00C3, EQUIPMENT: 0x0080}
        self.holding = {LOCK: 0 if password else 0xFFFF}
        self._shown = dict(self.coils)
        self._pending = []

    def enable_port(self):
        """What someone does at the panel after a lock-out."""
        with self.lock:
            self.locked_out = self.silent = False
            self.wrong_attempts = 0

    def advance(self):
        while self._pending and self._pending[0][0] <= self.now:
            _, coil, value = self._pending.pop(0)
            self.coils[coil] = value
        for coil, bit in STATUS_BITS.items():
            if self.coils[coil] != self._shown[coil]:
                self.input[STATUS] = self.input[STATUS] & ~bit | bit * self.coils[coil]
            self.coils[coil] = self._shown[coil] = int(bool(self.input[STATUS] & bit))
        left = self.unlocked_until - self.now
        self.holding[LOCK] = 0xFFFF if not self.password else 0xFF00 | math.ceil(left) if left > 0 else 0

    def read(self, table, address, count):
        if table != "input":
            return super().read(table, address, count)
        values = self.fetch(table, range(address, address + 2 * count, 2))
        if count > 1 and (address, count) != (TEMPERATURE, 2):
            self.flag(f"no documented reply to a read of {count} inputs at {address:#x}")
        return values

    def write(self, table, address, values):
        if table == "coils":
            self.fetch(table, [address])
            self._check_switch(address, values[0])
            self._pending.append((self.earliest + self.coil_delay, address, values[0]))
        elif (address, len(values)) == (LOCK, 2):
            self._unlock([f"{word:04x}" for word in values])
        else:
            raise Violation(ILLEGAL_ADDRESS, "the only register write is two words at 0x80")

    def _unlock(self, code):
        self.attempts += 1
        if not "".join(code).isdigit():
            self.flag("the unlock code is not BCD")
        if not self.password:
            return
        if code == [self.password, self.serial]:
            self.unlocked_until = self.now + UNLOCK_SECONDS
            return
        self.wrong_attempts += 1
        if self.wrong_attempts >= ATTEMPTS:
            self.locked_out = self.silent = True
            self.flag("a third wrong code switched the port off")

    def _check_switch(self, coil, on):
        if self._pending:
            self.flag(f"coil {coil:#x} is written while the previous write is still being carried out")
        if not self.holding[LOCK]:
            raise Violation(LOCKED, "a coil write while locked")
        if not self.input[STATUS] & RUNNING:
            raise Violation(STOPPED, "a coil write while stopped")
        if coil not in UNITS and (not on or self.coils[coil]):
            return
        if self.coils[AUTO]:
            raise Violation(IN_AUTO, "this needs manual mode, not automatic")
        if self.coils[BACKUP]:
            raise Violation(IN_BACKUP, "this needs manual mode, not backup")
        if coil in UNITS:
            return
        connected = max((n for bit, n in CONNECTED_BITS.items() if self.input[EQUIPMENT] & bit), default=0)
        if connected < 2:
            raise Violation(TOO_FEW, "rotation needs two air conditioners")
        if coil == BACKUP and len({self.coils[unit] for unit in UNITS[:connected]}) == 1:
            raise Violation(ALL_ALIKE, "backup needs some units on and some off")
