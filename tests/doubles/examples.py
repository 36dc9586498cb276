"""The example frames and worked values of the five manuals, as data."""
from typing import NamedTuple


class Example(NamedTuple):
    request: bytes
    reply: bytes
    given: dict  # table: {wire address: value} that the reply presumes


def _example(request, reply=None, **given):
    return Example(bytes.fromhex(request), bytes.fromhex(reply or request), given)


def _bits(first, text):
    return dict(enumerate(map(int, text), first))


# Whole RTU frames. Neither write fits the real panel, where 65 ends at 2.
H4F6_FRAMES = {
    "read": _example("FF 03 0000 0002 D1D5", "FF 03 04 0004 0002 25FC", holding={0: 4, 1: 2}),
    "read_out_of_range": _example("FF 03 1234 0002 9563", "FF 83 02 A101"),
    "write": _example("FF 10 0040 0002 04 0001 0007 D076", "FF 10 0040 0002 55C2", holding={64: 0, 65: 0}),
    "write_out_of_range": _example("FF 10 0040 0002 04 0001 000B D073", "FF 90 04 2C33"),
}

# Whole RTU frames for unit 31, serial number 1234 and password 5678.
CCM43_FRAMES = {
    "read_coils": _example("1F 01 0060 0003 7FAB", "1F 01 01 05 97A3", coils=_bits(0x60, "101")),
    "read_lock_without_password": _example("1F 03 0080 0001 865C", "1F 03 02 FFFF 11F6"),
    "read_inputs": _example("1F 04 0070 0002 73AE", "1F 04 04 1480 03F6 812B",
                            input={0x70: 0x1480, 0x72: 0x03F6}),
    "write_coil": _example("1F 05 0060 FF00 8F9A"),
    "unlock": _example("1F 10 0080 0002 04 5678 1234 0701", "1F 10 0080 0002 439E"),
}
CCM43_MISPRINTED_REPLY = bytes.fromhex("1F 04 04 1480 03F6 78FF")

# PDUs. They show the protocol, mostly on addresses that the controller does not have.
VOLCANO_PDUS = {
    "read_coils": _example("01 0006 000C", "01 02 AC0B", coils=_bits(6, "001101011101")),
    "read_discrete": _example("02 0000 0005", "02 01 19", discrete=_bits(0, "10011")),
    "read_holding": _example("03 006B 0003", "03 06 022B 0000 0064", holding={107: 555, 108: 0, 109: 100}),
    "read_input": _example("04 0008 0001", "04 02 000A", input={8: 10}),
    "write_coil": _example("05 0001 FF00", coils={1: 0}),
    "write_register": _example("06 0001 0003", holding={1: 0}),
    "write_coils": _example("0F 0013 000A 02 CD01", "0F 0013 000A", coils=_bits(19, "0" * 10)),
    "write_registers": _example("10 00FF 0002 04 000A 0003", "10 00FF 0002", holding={255: 0, 256: 0}),
}

# PDUs for an NLII-CO2+RH+T. The manual gives only the layout of the reply to 0x42.
_AIR = {0x7531: 980, 0x7532: 335, 0x7533: 215}
NLII_PDUS = {
    "read_parity": _example("01 0000 0001", "01 01 01", coils={0: 1}),
    "save": _example("05 0002 FF00"),
    "write_coils": _example("0F 0000 0004 01 04", "0F 0000 0004"),
    "read_inputs": _example("04 7531 0002", "04 04 03D4 014F", input=_AIR),
    "read_relay": _example("03 9C42 0003", "03 06 7531 0003 03D4",
                           holding={0x9C42: 0x7531, 0x9C43: 3, 0x9C44: 980}),
    "write_address": _example("06 9C40 000A"),
    "write_relay": _example("10 9C42 0002 04 7532 0002", "10 9C42 0002"),
    "scatter_42": _example("42 0002 7531 7533", "42 0002 7531 03D4 7533 00D7", input=_AIR),
    "scatter_43": _example("43 02 01 03", "43 02 03D4 00D7", input=_AIR),
}

# holding address, written, stored
VOLCANO_ROUNDING = [
    (23, 2234, 2200), (24, 1234, 1200), (25, 59, 50), (26, 2254, 2250), (27, 2254, 2250), (22, 14, 0),
    *[(day + index, *pair) for day in (28, 32, 36)
      for index, pair in enumerate([(532, 525), (803, 795), (905, 900), (1330, 1320)])],
]

CCM43_TEMPERATURES = {0x1480: 20.5, 0xFF80: -0.5}

ECL_VERSIONS = {34: (16642, "A.2"), 35: (257, "1.01"), 2099: (2563, "2010, week 3")}
ECL_HEAT_CURVE = {11175: 10, 11177: 10, 11178: 90, **dict(enumerate([75, 60, 50, 45, 40, 28], 11400))}
ECL_TUESDAY = dict(enumerate([630, 800, 1630, 2200, 0, 0], 3120))  # at the addresses of table 6-5
ECL_WEEKDAY_MASKS = {1: "Mon", 3: "Mon Tue", 8: "Thu", 21: "Mon Wed Fri", 73: "Mon Thu Sun",
                     127: "Mon Tue Wed Thu Fri Sat Sun"}
