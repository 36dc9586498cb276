"""Each rule flags its violation, once, and the double still answers as the device would."""
from datetime import datetime

import pytest

from . import Ccm43, Ecl, Generic, H4f6, Nlii, Volcano
from .wire import read_pdu as read
from .wire import write_coil_pdu as coil
from .wire import write_register_pdu as one
from .wire import write_registers_pdu as many


def put(pnu, value):
    return one(pnu - 1, value)


def ecl_at(*moment):
    device = Ecl()
    device.clock = datetime(*moment)
    return device


def open_ccm43(status, equipment=0x80):
    device = Ccm43(password=None)
    device.input.update({0x72: status, 0x74: equipment})
    return device


# the device, legal requests and then the illegal one, its exception code or None, words of the verdict
RULES = [
    (Generic(max_read=4), [read(3, 0, 5)], 3, "count of 5"),
    (Generic(functions=(3,)), [read(4, 0)], 1, "function 4"),
    (Generic(), [b"\x03\0"], 3, "malformed"),
    (Generic(), [b"\x05\0\0\0\1"], 3, "FF00"),
    (Generic(), [many(0, [1, 2])[:-1]], 3, "byte count"),

    (Volcano(), [read(3, 0, 41), read(3, 0, 42)], 2, "no holding 41"),
    (Volcano(), [many(3, [0]), many(3, [0, 10])], 2, "one to a frame"),
    (Volcano(), [one(12, 0)], 2, "read-only"),
    (Volcano(), [coil(1, True)], 2, "read-only"),
    (Volcano(), [one(0, 9600)], 3, "does not take"),
    (Volcano(), [one(1, ord("E"))], 3, "does not take"),
    (Volcano(), [one(3, -800), one(3, -801)], 3, "does not take"),
    (Volcano(), [coil(5, True), one(24, 7200), one(24, 2000)], 3, "does not take"),
    (Volcano(), [one(27, 2500), one(23, 2550)], 3, "target"),
    (Volcano(), [one(26, 3500), one(26, 3550)], 3, "too close"),
    (Volcano(), [coil(5, True), one(26, 9500), one(26, 9550)], 3, "too close"),
    (Volcano(), [one(28, 765), one(28, 780)], 3, "start before"),
    (Volcano(), [one(29, 494)], 3, "start before"),
    (Volcano(), [one(8, 31), one(7, 4)], 3, "date"),
    (Volcano(), [many(5, [0, 24, 2, 29])], None, "weekday"),

    (H4f6(), [one(41, 200)], 1, "function 6"),
    (H4f6(), [read(3, 88)], 2, "no holding 88"),
    (H4f6(), [many(11, [0])], 2, "read-only"),
    (H4f6(), [many(25, [-250]), many(41, [1001])], 4, "does not take"),
    (H4f6(), [many(41, [200, 200])], None, "one setting"),
    (H4f6(), [many(17, [5])], None, "one frame"),
    (H4f6(), [many(15, [0, 0, 0, 30, 1, 24, 5])], 4, "date"),
    (H4f6(), [many(15, [0, 0, 0, 29, 1, 24, 3])], None, "weekday"),
    (H4f6(), [many(75, [3]), many(74, [4])], 4, "maximum"),
    (H4f6(), [many(75, [1])], 4, "maximum"),
    (H4f6(), [many(83, [1]), many(80, [7])], None, "locked"),

    (Ecl(), [many(11179, [210])], 1, "function 16"),
    (Ecl(key="full"), [read(3, 10699, 116)], 3, "count of 116"),
    (Ecl(), [read(3, 3109, 7)], 2, "PNU 3116"),
    (Ecl(), [put(10201, 0)], 2, "read-only"),
    (Ecl(), [put(4201, 0)], 3, "manual mode"),
    (Ecl(), [put(12125, 9), put(12125, 8)], 3, "does not take"),
    (Ecl(), [put(11011, -30), put(11011, -31)], 3, "does not take"),
    (Ecl(), [put(3110, 615)], 3, "does not take"),
    (Ecl(), [put(3110, 800), put(3110, 830)], 3, "out of order"),
    (Ecl(), [put(3111, 1630)], 3, "out of order"),
    (Ecl(), [put(10704, 31), put(10705, 4)], 3, "holiday"),
    (ecl_at(2024, 3, 30), [put(64048, 2)], 3, "date"),
    (ecl_at(2012, 2, 29), [put(64049, 2011)], 3, "date"),
    (ecl_at(2024, 3, 31, 1, 15), [put(10198, 0), put(64045, 2), put(10198, 1), put(64046, 9)], 3, "skips"),

    (Ccm43(), [one(0x80, 0)], 1, "function 6"),
    (Ccm43(), [read(4, 0x71)], 2, "no input"),
    (Ccm43(), [read(4, 0x70, 3)], None, "documented"),
    (Ccm43(), [read(3, 0x80, 2)], 2, "no holding"),
    (Ccm43(), [many(0x80, [0x5678])], 2, "two words"),
    (Ccm43(), [many(0x80, [5678, 1234])], None, "BCD"),
    (Ccm43(), [coil(0x60, False)], 0x51, "locked"),
    (open_ccm43(0x03), [coil(0x60, True)], 0x21, "stopped"),
    (open_ccm43(0xC3), [coil(0x61, False)], 0x31, "automatic"),
    (open_ccm43(0x63), [coil(0x60, True)], 0x41, "backup"),
    (open_ccm43(0x47), [coil(0x63, True)], 0x61, "some units"),
    (open_ccm43(0x43, 0x40), [coil(0x63, True)], 0x61, "some units"),
    (open_ccm43(0x41, 0x20), [coil(0x60, True)], 0x71, "two air"),
    (open_ccm43(0x40), [coil(0x61, True), coil(0x62, True)], None, "still being"),

    (Nlii(), [read(2, 0)], 1, "function 2"),
    (Nlii(), [read(3, 0x9C40, 13), read(3, 0x9C40, 14)], 3, "count of 14"),
    (Nlii(), [many(0x9C50, [0] * 11), many(0x9C50, [0] * 12)], 3, "count of 12"),
    (Nlii(), [b"\x43\x0e" + bytes(14)], 3, "count of 14"),
    (Nlii(), [b"\x42\0\7" + b"\x75\x30" * 7], 3, "count of 7"),
    (Nlii(), [b"\x43\x02\x01"], 3, "does not fit"),
    (Nlii(), [read(4, 0x7530, 5)], 2, "no input 0x7534"),
    (Nlii(), [read(4, 0x7538, 2)], None, "alone"),
    (Nlii(), [read(1, 0, 2), read(1, 0, 3)], None, "clears"),
    (Nlii(), [coil(4, True)], 2, "no coils"),
    (Nlii(services=0x1E), [one(0x9C49, 2), one(0x9C43, 1)], 2, "services"),
    (Nlii(services=0x17), [coil(6, True), coil(5, False)], 2, "services"),
    (Nlii(), [one(0x9C41, 57600)], 3, "does not take"),
    (Nlii(), [one(0x9C4A, 666)], 3, "LED"),
]


@pytest.mark.parametrize("device, pdus, code, words", RULES,
                         ids=[f"{type(rule[0]).__name__}: {rule[3]}" for rule in RULES])
def test_rule(device, pdus, code, words):
    for second, pdu in enumerate(pdus):
        assert device.violations == []
        before = dict(device.holding)
        reply = device.handle(pdu, second)
    assert len(device.violations) == 1 and words in device.violations[0]
    assert (reply[1] if reply[0] & 0x80 else None) == code
    assert code is None or isinstance(device, Ccm43) or device.holding == before


def test_ccm43_wants_a_second_between_requests_even_when_dead():
    device = Ccm43()
    device.silent = True
    for time in (0, 1, 1.9):
        device.handle(read(4, 0x70), time)
    assert len(device.violations) == 1 and "too fast" in device.violations[0]


def test_h4f6_is_deaf_for_30_ms_from_its_reply_to_a_write():
    device = H4f6()
    device.handle(many(41, [200]), 0)
    device.reply_sent(0.02)
    assert device.handle(read(3, 0), 0.049) is None
    assert device.handle(read(3, 0), 0.051) == b"\x03\x02\0\4"
    assert len(device.violations) == 1 and "deaf" in device.violations[0]
