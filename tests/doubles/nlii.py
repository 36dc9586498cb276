"""Protronix NLII air-quality sensors."""
from .device import (ILLEGAL_ADDRESS, ILLEGAL_FUNCTION, ILLEGAL_VALUE, Device, Refusal, Violation,
                     check_count)
from .wire import Line, pack_words, unpack_words

INPUTS = range(0x7530, 0x7548)
(STATUS, CO2, RH, T, ECO2, PRESSURE, LIGHT, PEOPLE, ID, SERVICES, VOC2, SMOKE, PM1, PM2_5, PM4, PM10, RADON,
 REFRIGERANT, RESISTANCE, TVOC, NOX, AO1, AO2, LFL) = INPUTS
READINGS = dict(zip(INPUTS, [1, 980, 335, 215, 650, 45, 320, 7, 0, 0, 120, 15, 42, 81, 105, 123, 55,
                             12, 47000, 310, 23, 4900, 3350, 18]))
VALID_BITS = {CO2: 0x08, ECO2: 0x08, RH: 0x10, T: 0x20}

_MEASURES = {
    0x01: ("NLII-CO2", CO2), 0x02: ("NLII-CO2-5", CO2),
    0x03: ("NLII-CO2+RH", CO2, RH), 0x04: ("NLII-CO2+RH-5", CO2, RH),
    0x05: ("NLII-CO2+RH+T", CO2, RH, T), 0x06: ("NLII-CO2+RH+T-5", CO2, RH, T),
    0x07: ("NLII-IVOC", ECO2), 0x08: ("NLII-IVOC+RH", ECO2, RH), 0x09: ("NLII-IVOC+RH+T", ECO2, RH, T),
    0x0A: ("NLII-RH", RH), 0x0B: ("NLII-RH+T", RH, T),
    0x0C: ("IL-DPS", PRESSURE), 0x0D: ("IL-ALS", LIGHT), 0x0E: ("IL-PC1", PEOPLE),
    0x0F: ("NLII-VOC2+RH+T", VOC2, RH, T), 0x10: ("NLII-SMOKE+RH+T", SMOKE, RH, T),
    0x11: ("NLII-DUST", PM1, PM2_5, PM4, PM10), 0x12: ("ADS-RN3", RADON),
    0x13: ("NLII-CO2+T", CO2, T), 0x14: ("NLII-IVOC+T", ECO2, T),
    0x16: ("IL-RG", REFRIGERANT, RESISTANCE), 0x17: ("AQS-CO2-F", CO2),
    0x18: ("NLII-TVOC", ECO2, TVOC), 0x19: ("NLII-TVOC+RH", ECO2, TVOC, RH),
    0x1A: ("NLII-TVOC+RH+T", ECO2, TVOC, RH, T),
    0x1B: ("NLII-CO2+TVOC", CO2, ECO2, TVOC), 0x1C: ("NLII-CO2+TVOC-5", CO2, ECO2, TVOC),
    0x1D: ("NLII-NOX", NOX), 0x1E: ("NLII-NOX+RH+T", NOX, RH, T), 0x1F: ("NLII-NOX-D", NOX),
    0x20: ("NL-RG2-R32", LFL), 0x21: ("NL-RG2-R290", LFL),
}
MODEL_NAMES = {model: row[0] for model, row in _MEASURES.items()}
MODELS = {model: frozenset([STATUS, ID, SERVICES, AO1, AO2, *row[1:]]) for model, row in _MEASURES.items()}

ADDRESS, BAUD, LED_LOW, LED_HIGH, TIMEOUT = 0x9C40, 0x9C41, 0x9C4A, 0x9C4B, 0x9C5B
OUTPUT_MODES = {0x9C50: 12, 0x9C54: 14}  # and where the status register shows them
NO_PARITY, STOP_BIT, SAVE, FACTORY_RESET, RESET_PEOPLE, AUTO_CALIBRATION, CALIBRATION = range(7)
COMMANDS = (SAVE, FACTORY_RESET, RESET_PEOPLE)
NO_QUANTITY = 39999
LEGAL = {
    ADDRESS: range(1, 248), BAUD: (4800, 9600, 19200, 38400, 56000),
    **dict.fromkeys((0x9C42, 0x9C45, 0x9C48), range(CO2, NO_QUANTITY + 1)),
    **dict.fromkeys(OUTPUT_MODES, range(3)), **dict.fromkeys((0x9C51, 0x9C55), range(10001)),
}
# Coils and holding registers share no address, so one table serves both.
SERVICE_BITS = {
    **dict.fromkeys(range(0x9C42, 0x9C48), 0x01), **dict.fromkeys(range(0x9C48, 0x9C4C), 0x02),
    **dict.fromkeys(range(0x9C50, 0x9C5C), 0x04), AUTO_CALIBRATION: 0x08, CALIBRATION: 0x10,
}


class Nlii(Device):
    """`model` decides the registers. `reported_id` is what 0x7538 says instead; "refused" removes it.

    `scatter` lists which of 0x42 and 0x43 the firmware has. The manual does not say when a new address or
    line setting takes hold: with `line_at_once=False` it waits for a save and `power_cycle()`.
    """

    functions = (1, 3, 4, 5, 6, 15, 16)
    max_read, max_write, max_bits = 13, 11, 184
    takes_broadcasts = True
    silence = 0.004
    save_time = 0.1

    def __init__(self, unit_id=1, line=Line(19200, "E", 1), *, model=0x05, reported_id=None, services=0x1F,
                 scatter=(0x42, 0x43), scatter_error=0xC2, line_at_once=True):
        super().__init__(unit_id, line)
        self.scatter, self.scatter_error, self.line_at_once = scatter, scatter_error, line_at_once
        self.fallbacks = 0  # silences longer than 0x9C5B allows
        self.input = {address: READINGS[address] for address in sorted(MODELS[model])}
        self.input[STATUS] |= sum({bit for address, bit in VALID_BITS.items() if address in self.input})
        self.input.update({ID: model if reported_id is None else reported_id, SERVICES: services})
        if reported_id == "refused":
            del self.input[ID]
        quantity = _MEASURES[model][1]
        self.factory = dict(enumerate([1, 19200, quantity, 2, 1000, quantity, 2, 1500, NO_QUANTITY, 1, 333,
                                       666, 400, 400, 2000, 2000, *[0] * 8, 100, 100, 0, 900], ADDRESS))
        self.factory.update({NO_PARITY: 0, STOP_BIT: 0, AUTO_CALIBRATION: 1, CALIBRATION: 0})
        self.saved = {**self.factory, ADDRESS: unit_id, BAUD: self.line.baud,
                      NO_PARITY: int(self.line.parity == "N")}
        self.coils = {command: 0 for command in COMMANDS if command != RESET_PEOPLE or PEOPLE in self.input}
        self._load(self.saved)
        self._told_id = None

    @property
    def settings(self):
        return {address: self.holding.get(address, self.coils.get(address)) for address in self.factory}

    @property
    def unsaved(self):
        return self.settings != self.saved

    def power_cycle(self):
        with self.lock:
            self._load(self.saved)
            self._take_line()

    def advance(self):
        if self.requests and 0 < self.holding.get(TIMEOUT, 0) < self.earliest - self.requests[-1].time:
            self.fallbacks += 1

    def exception(self, function, code):
        return bytes([self.scatter_error if function == 0x43 else function | 0x80, code])

    def execute(self, pdu):
        function = pdu[0]
        if function not in (0x42, 0x43):
            return super().execute(pdu)
        if function not in self.scatter:
            raise Refusal(ILLEGAL_FUNCTION, "not in this firmware")
        width, limit = (2, 6) if function == 0x42 else (1, 13)
        head, body = pdu[:1 + width], pdu[1 + width:]
        count = int.from_bytes(head[1:], "big")
        check_count(count, limit)
        if len(body) != width * count:
            raise Violation(ILLEGAL_VALUE, "the count does not fit the addresses")
        if function == 0x43:
            return head + pack_words(self._read_inputs([STATUS + offset for offset in body]))
        addresses = unpack_words(body)
        return head + b"".join(map(pack_words, zip(addresses, self._read_inputs(addresses))))

    def read(self, table, address, count):
        addresses = range(address, address + count)
        if table == "input":
            return self._read_inputs(addresses)
        values = self.fetch(table, addresses)
        for command in COMMANDS:
            if table == "coils" and command in addresses:
                self.flag(f"reading coil {command} clears it")
                self.coils[command] = 0
        return values

    def _read_inputs(self, addresses):
        if ID in addresses and len(addresses) > 1 and not self._told_id and ID in self.input:
            self.flag("the id is read alone before anything is read with it")
        values = self.fetch("input", addresses)
        if ID in addresses:
            self._told_id = self.input[ID]
        return values

    def lacks(self, table, missing):
        model = self.input.get(ID)
        identified = model in MODELS and self._told_id in (None, model)
        if table == "input":
            possible = MODELS[model] if identified else INPUTS
        elif table == "coils":
            counts_people = not identified or PEOPLE in MODELS[model]
            possible = [coil for coil in range(7) if coil != RESET_PEOPLE or counts_people]
        else:
            possible = range(ADDRESS, TIMEOUT + 1)
        known = [address for address in missing if address not in possible]
        return (Violation if known else Refusal)(ILLEGAL_ADDRESS, f"no {table} {(known or missing)[0]:#06x}")

    def write(self, table, address, values):
        written = dict(enumerate(values, address))
        self.fetch(table, written)
        self._check(written)
        getattr(self, table).update(written)
        if written.get(FACTORY_RESET):
            self._load(self.factory)
        if written.get(SAVE) or written.get(FACTORY_RESET):
            self.saved = self.settings
            self.reply_delay = self.save_time
        if written.get(RESET_PEOPLE):
            self.input[PEOPLE] = 0
        if written.keys() & OUTPUT_MODES:
            self._show_output_modes()
        if self.line_at_once:
            self._take_line()

    def _check(self, written):
        for address, value in written.items():
            if SERVICE_BITS.get(address, 0) & ~self.input[SERVICES]:
                raise Violation(ILLEGAL_ADDRESS, f"the services do not allow writing {address:#06x}")
            if value not in LEGAL.get(address, [value]):
                raise Violation(ILLEGAL_VALUE, f"{address:#06x} does not take {value}")
        state = {**self.holding, **written}
        if written.keys() & {LED_LOW, LED_HIGH} and state[LED_LOW] >= state[LED_HIGH]:
            raise Violation(ILLEGAL_VALUE, "the first LED level must be below the second")

    def _load(self, settings):
        for address, value in settings.items():
            (self.holding if address >= ADDRESS else self.coils)[address] = value
        self._show_output_modes()

    def _show_output_modes(self):
        for address, shift in OUTPUT_MODES.items():
            self.input[STATUS] = self.input[STATUS] & ~(3 << shift) | self.holding[address] << shift

    def _take_line(self):
        self.unit_id = self.holding[ADDRESS]
        self.line = Line(self.holding[BAUD], "N" if self.coils[NO_PARITY] else "E", 1)
