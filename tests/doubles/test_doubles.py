"""The doubles against the manuals' examples, and what they do with legal requests."""
from datetime import datetime

import pytest

from . import Ccm43, Ecl, Generic, H4f6, Line, Nlii, Volcano, ecl_pnus, examples, nlii
from .wire import (crc_ok, read_pdu, rtu, signed, unpack_words, write_coil_pdu, write_register_pdu,
                   write_registers_pdu)


def send(device, pdu, after=1.0):
    return device.handle(pdu, max(device.now, 0) + after)


def accept(device, *pdus, after=1.0):
    for pdu in pdus:
        reply = send(device, pdu, after)
        assert (reply[0], device.violations) == (pdu[0], [])
    return reply


def read(device, function, address, count=1):
    return unpack_words(accept(device, read_pdu(function, address, count))[2:])


def put(pnu, value):
    return write_register_pdu(pnu - 1, value)


def given(device, example):
    for table, cells in example.given.items():
        getattr(device, table).update(cells)
    return device


@pytest.mark.parametrize("name", examples.H4F6_FRAMES)
def test_h4f6_example_frames(name):
    example = examples.H4F6_FRAMES[name]
    device = given(Generic(255) if name == "write" else H4f6(), example)
    assert crc_ok(example.request)
    assert rtu(device.unit_id, send(device, example.request[1:-2])) == example.reply


@pytest.mark.parametrize("name", examples.CCM43_FRAMES)
def test_ccm43_example_frames(name):
    example = examples.CCM43_FRAMES[name]
    device = given(Ccm43(31, password="5678" if name == "unlock" else None), example)
    assert crc_ok(example.request)
    assert rtu(31, accept(device, example.request[1:-2])) == example.reply
    assert device.wrong_attempts == 0


def test_ccm43_misprint_fails_its_crc():
    assert not crc_ok(examples.CCM43_MISPRINTED_REPLY)


@pytest.mark.parametrize("name", examples.VOLCANO_PDUS)
def test_volcano_example_pdus(name):
    example = examples.VOLCANO_PDUS[name]
    assert accept(Generic(**example.given), example.request) == example.reply


@pytest.mark.parametrize("name", examples.NLII_PDUS)
def test_nlii_example_pdus(name):
    example = examples.NLII_PDUS[name]
    assert accept(given(Nlii(), example), example.request) == example.reply


@pytest.mark.parametrize("address, written, stored", examples.VOLCANO_ROUNDING)
def test_volcano_rounds_down(address, written, stored):
    device = Volcano()
    accept(device, write_register_pdu(address, written))
    assert read(device, 3, address) == [stored]


def test_volcano_limits_drag_the_target_and_follow_the_unit():
    device = Volcano()
    accept(device, write_register_pdu(26, 2500), write_register_pdu(3, -800), write_coil_pdu(5, True))
    assert read(device, 3, 23, 5) == [7700, 6450, 50, 7700, 10400]
    assert (signed(device.holding[3]), device.input[0]) == (-1440, 7070)
    device.break_sensor()
    accept(device, write_coil_pdu(5, False))
    assert (device.holding[23], signed(device.input[0])) == (2500, -32768)


def test_volcano_restarts_on_a_new_line_and_resets_to_the_factory_one():
    device = Volcano()
    accept(device, write_register_pdu(0, 960), write_register_pdu(0, 3840), write_register_pdu(1, ord("n")),
           write_register_pdu(2, 9))
    assert (device.line, device.unit_id, device.restarts) == (Line(38400, "N", 2), 9, 3)
    assert send(device, read_pdu(3, 0), after=0.01) is None
    accept(device, write_coil_pdu(3, True))
    assert (device.line, device.unit_id, device.holding) == (Line(9600, "E", 1), 1, Volcano().holding)


@pytest.mark.parametrize("make, pdu", [(Volcano, write_registers_pdu(5, [3, 24, 2, 29, 23, 59, 30])),
                                       (H4f6, write_registers_pdu(15, [30, 59, 23, 29, 1, 24, 4]))])
def test_a_clock_is_set_in_one_frame_and_can_run(make, pdu):
    device = make()
    accept(device, pdu, read_pdu(3, 0))
    assert device.clock == datetime(2024, 2, 29, 23, 59, 30)
    device.clock_runs = True
    accept(device, *[read_pdu(3, 0)] * 80, after=0.5)
    assert device.clock == datetime(2024, 3, 1, 0, 0, 10)


def test_h4f6_drops_a_write_that_lost_the_race_with_the_panel():
    device = H4f6()
    assert len(read(device, 3, 0, 88)) == 88
    device.set_at_panel(76, 30)
    accept(device, write_registers_pdu(76, [5]))
    assert read(device, 3, 76, 4) == [30, 30, 1, 65535]
    accept(device, write_registers_pdu(79, [0]), write_registers_pdu(76, [5]), after=0.031)
    assert read(device, 3, 76, 4) == [5, 5, 0, 65535]


def test_h4f6_feeds_a_zone_from_its_calibrated_sensor():
    device = H4f6()
    accept(device, write_registers_pdu(24, [2]), write_registers_pdu(85, [-15]))
    assert read(device, 3, 26) + read(device, 3, 34) == [200, 0]


def test_ccm43_temperatures():
    assert {word: signed(word) / 256 for word in (0x1480, 0xFF80)} == examples.CCM43_TEMPERATURES
    assert read(Ccm43(), 4, 0x70, 2) == [0x1480, 0x00C3]


def test_ccm43_unlocks_for_a_minute_and_switches_late():
    device = Ccm43(serial="0042", password="0007")
    assert read(device, 3, 0x80) == [0]
    accept(device, write_registers_pdu(0x80, [0x0007, 0x0042]))
    assert read(device, 3, 0x80) == [0xFF00 | 59]
    accept(device, write_coil_pdu(0x60, False))
    assert read(device, 4, 0x72) + read(device, 4, 0x72) == [0xC3, 0x43]
    accept(device, write_coil_pdu(0x63, True))
    assert accept(device, read_pdu(1, 0x60, 5), after=60) == b"\x01\x01\x0e"
    assert read(device, 3, 0x80) == [0]


def test_ccm43_locks_out_at_the_third_wrong_code():
    device, swapped = Ccm43(), write_registers_pdu(0x80, [0x1234, 0x5678])
    accept(device, swapped, swapped)
    assert (read(device, 3, 0x80), device.wrong_attempts) == ([0], 2)
    send(device, swapped)
    assert send(device, read_pdu(3, 0x80)) is None
    assert device.locked_out and len(device.violations) == 1
    device.enable_port()
    assert send(device, read_pdu(3, 0x80)) == b"\x03\x02\0\0"


def test_ccm43_is_not_blamed_on_a_request_that_was_noticed_late():
    device = Ccm43()
    device.handle(read_pdu(3, 0x80), 0.7, earliest=0.0)
    device.handle(read_pdu(3, 0x80), 1.0, earliest=0.99)
    assert device.violations == []


def test_nlii_models_serve_their_registers():
    assert len(nlii.MODELS) == 32
    for model, inputs in nlii.MODELS.items():
        device = Nlii(model=model)
        assert read(device, 4, nlii.ID) == [model]
        reply = accept(device, bytes([0x43, len(inputs), *(address - 0x7530 for address in inputs)]))
        assert unpack_words(reply[2:]) == [device.input[address] for address in inputs]


@pytest.mark.parametrize("device, pdu, reply", [
    (Nlii(reported_id="refused"), read_pdu(4, nlii.ID), "84 02"),
    (Nlii(reported_id="refused"), read_pdu(4, nlii.TVOC), "84 02"),
    (Nlii(reported_id=0x99, scatter_error=0xC3), b"\x43\x01\x13", "c3 02"),
    (Nlii(scatter=()), b"\x43\x01\x01", "c2 01"),
    (Ecl(), read_pdu(3, 11174 - 1, 4), "83 02"),
    (Generic(holding={0: 1, 2: 1}), read_pdu(3, 0, 3), "83 02"),
    (Generic(holding={0: 1, 2: 1}, holes="unanswered"), read_pdu(3, 0, 3), ""),
])
def test_what_a_master_cannot_know_is_only_counted(device, pdu, reply):
    assert (send(device, pdu) or b"").hex(" ") == reply
    assert (device.refused, device.violations) == (1, [])


def test_nlii_keeps_only_saved_settings():
    device = Nlii(line_at_once=False)
    accept(device, write_register_pdu(0x9C41, 56000), write_coil_pdu(2, True), write_register_pdu(0x9C50, 2))
    assert (device.unsaved, device.line.baud, device.input[0x7530]) == (True, 19200, 0x2039)
    device.power_cycle()
    assert (device.unsaved, device.line.baud, device.input[0x7530]) == (False, 56000, 0x0039)
    accept(device, write_coil_pdu(3, True))
    assert (device.saved, device.reply_delay) == (Nlii().saved, 0.1)


def test_nlii_resets_its_counter_and_notices_a_long_silence():
    device = Nlii(model=0x0E)
    accept(device, write_coil_pdu(4, True), write_register_pdu(0x9C40, 10), after=901)
    assert (read(device, 4, nlii.PEOPLE), device.fallbacks, device.unit_id) == ([0], 1, 10)


def test_ecl_worked_values():
    device = Ecl()
    versions = {pnu: raw for pnu, (raw, _) in examples.ECL_VERSIONS.items()}
    for pnu, value in (examples.ECL_HEAT_CURVE | versions).items():
        assert read(device, 3, pnu - 1) == read(device, 4, pnu - 1) == [value]
    assert read(device, 3, 2060 - 1, 3) == [ord("A"), 266, 1]
    accept(device, *[put(12122, mask) for mask in examples.ECL_WEEKDAY_MASKS])
    accept(device, *[put(pnu, time) for pnu, time in examples.ECL_TUESDAY.items()])
    assert read(device, 3, 3120 - 1, 6) == list(examples.ECL_TUESDAY.values())
    accept(device, put(3124, 2300))
    assert read(device, 3, 3124 - 1, 2) == [2300, 2400]


def test_ecl_takes_dates_in_the_manuals_order():
    device = Ecl()
    device.clock = datetime(2012, 3, 30)
    accept(device, put(64047, 28), put(64048, 2), put(64047, 29), put(64047, 28), put(64049, 2011))
    assert device.clock == datetime(2011, 2, 28)


def test_a_full_ecl_has_every_pnu_at_a_legal_value():
    device = Ecl(key="full")
    assert len(ecl_pnus.TABLE_PNUS) == 651
    assert all(pnu in device for pnu in ecl_pnus.MANUAL_PNUS | ecl_pnus.TABLE_PNUS)
    assert not ecl_pnus.ALL_PNUS & ecl_pnus.RESERVED_PNUS
    accept(device, *[put(pnu, device[pnu]) for pnu in ecl_pnus.WRITABLE if pnu != 1])
    accept(device, *[put(pnu, code) for pnu, code in ecl_pnus.OFF_CODES.items() if pnu in ecl_pnus.WRITABLE])
    assert len(read(device, 3, 10700 - 1, 115)) == 115


def test_a_new_ecl_key_moves_the_holes():
    device = Ecl()
    assert (12184 in device, 12193 in device) == (True, False)
    device.set_key("A237.1")
    assert (12184 in device, 12193 in device, read(device, 4, 2061 - 1)) == (False, True, [237])


def test_ecl_overrides_yield_to_manual_mode():
    device = Ecl()
    accept(device, put(4067, 2))
    assert (device[4007], device[3999]) == (1, 72 | 0x80)
    device.enter_manual_mode()
    accept(device, put(4067, 1), put(4201, 3))
    assert (device[4007], device[4202], device[4211]) == (1, 1, 0)


def test_ecl_addresses():
    device = Ecl()
    accept(device, put(38, 5), put(39, 19), put(1, 170))
    assert (device.unit_id, device.line.baud, device.restarts) == (5, 19200, 1)
    assert device.answers_to(254, point_to_point=True) and not device.answers_to(254, point_to_point=False)


def test_generic_can_be_busy_slow_and_dead():
    device = Generic(holding={0: 1}, write_delay=2)
    device.fail_next(6, times=2)
    assert [send(device, read_pdu(3, 0)) for _ in range(3)] == [b"\x83\x06", b"\x83\x06", b"\x03\x02\0\1"]
    accept(device, write_register_pdu(0, 7))
    assert read(device, 3, 0) + read(device, 3, 0) == [1, 7]
    device.silent = True
    assert send(device, read_pdu(3, 0)) is None
    assert (len(device.requests), len(device.writes)) == (7, 1)
