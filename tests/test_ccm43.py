"""The CCM-43's profile, through the daemon, against its strict double. The unlock has a file of its own."""
import random

import pytest

from ccm43_rig import CODE, HURRIED, MANUAL_MODE, coil_writes, hurried
from device_rig import rigs
from doubles import Ccm43, examples, wire

FRAMES = examples.CCM43_FRAMES
COILS = {0x60: "automatic_mode", 0x61: "ac1_power", 0x62: "ac2_power", 0x63: "backup_mode", 0x64: "ac3_power"}
STATUS_BITS = {
    0: "ac1_running", 1: "ac2_running", 2: "ac3_running", 3: "standby_allowed", 4: "alarm",
    5: "backup_active", 6: "running", 7: "automatic_active", 8: "ac1_fault", 9: "ac2_fault", 10: "ac3_fault",
    12: "room_sensor_fault", 13: "ac1_sensor_fault", 14: "ac2_sensor_fault", 15: "ac3_sensor_fault",
}
EQUIPMENT_BITS = {0: "ac1_alarm_relay", 1: "ac2_alarm_relay", 2: "ac3_alarm_relay", 4: "none_connected",
                  5: "one_connected", 6: "two_connected", 7: "three_connected"}


@pytest.fixture
def rig(modgated, stack):
    with rigs(modgated, stack, "ccm-43") as make:
        yield make


def exchanges(controller):
    frames = [frame.data for frame in controller.bus.frames]
    return list(zip(frames, frames[1:]))


def test_the_whole_write_at_the_real_pace(rig):
    """The shipped profile untouched: one request a second, three for a coil, and the manual's frames."""
    double = Ccm43(31, coil_delay=2.9)
    double.coils.update(MANUAL_MODE)
    controller = rig(double, unlock=CODE)
    pdus = controller.write(automatic_mode=True)
    assert pdus == [FRAMES[name].request[1:-2] for name in ("unlock", "write_coil")]
    assert controller.answer["value"] is True
    assert all(FRAMES[name][:2] in exchanges(controller) for name in ("unlock", "write_coil"))
    sent = [request.pdu for request in double.requests]
    read_lock, unlocked, written = wire.read_pdu(3, 0x80), sent.index(pdus[0]), sent.index(pdus[1])
    assert read_lock in sent[:unlocked] and read_lock in sent[unlocked:written]
    assert wire.read_pdu(1, 0x60)[:3] in [pdu[:3] for pdu in sent[written:]]


def test_the_manuals_example_reads(rig):
    double = Ccm43(31, password=None)
    double.min_interval = 0.03
    double.input.update(FRAMES["read_inputs"].given["input"])
    controller = rig(double, changes=HURRIED)
    expected = {"room_temperature": 20.5, "write_lock": "open", "unlock_time_left": "unlimited",
                **{name: bool(0x03F6 >> bit & 1) for bit, name in STATUS_BITS.items()}}
    assert controller.values(*expected) == expected
    assert FRAMES["read_inputs"][:2] in exchanges(controller)
    assert FRAMES["read_lock_without_password"][:2] in exchanges(controller)


def test_the_manuals_example_of_three_coils(rig):
    double = Ccm43(31)
    double.min_interval = 0.03
    double.coils.update(FRAMES["read_coils"].given["coils"])
    controller = rig(double, changes={"protocol": {**HURRIED["protocol"], "max_read_bits": 3}})
    expected = {"automatic_mode": True, "ac1_power": False, "ac2_power": True}
    assert controller.values(*expected) == expected
    assert FRAMES["read_coils"][:2] in exchanges(controller)


def test_the_misprinted_reply_is_dropped(rig):
    controller = hurried(rig)
    controller.double.input[0x70] = 0x1900
    controller.shows("room_temperature", 25)
    misprints = [[(0, examples.CCM43_MISPRINTED_REPLY)]]
    controller.bus.fault = lambda request, _: (
        misprints.pop() if misprints and request == FRAMES["read_inputs"].request else None)
    goal = len(controller.double.requests) + 12
    while misprints or len(controller.double.requests) < goal:
        assert controller.daemon.reading("unit", "room_temperature")["value"] == 25
        controller.await_requests(1)


def test_the_temperature_is_signed_fixed_point_and_can_be_faulty(rig):
    controller = hurried(rig)
    for word, degrees in {**examples.CCM43_TEMPERATURES, 0x1410: 20.0625}.items():
        controller.double.input[0x70] = word
        controller.shows("room_temperature", degrees, unit="°C")
    controller.double.input[0x72] |= 1 << 12
    controller.shows_fault("room_temperature")


def test_every_documented_bit(rig):
    controller = hurried(rig)
    controller.settled()
    for pattern in (0xAAAA, 0xCCCC, 0xF0F0, 0xFF00, 0x5555):  # together they tell all 16 bits apart
        controller.double.input.update({0x72: pattern, 0x74: pattern & 0xFF})
        for bit, name in [*STATUS_BITS.items(), *EQUIPMENT_BITS.items()]:
            controller.shows(name, bool(pattern >> bit & 1))
        controller.shows("language", "russian" if pattern & 8 else "english")
    for count in range(4):
        controller.double.input[0x74] = 0x10 << count
        controller.shows("connected_units", count)
    assert controller.double.writes == []


def test_air_conditioners_switch_only_in_manual_mode(rig):
    controller = hurried(rig)
    assert "automatic_mode" in controller.refused("wrong_state", ac3_power=True)
    pdus = controller.write(ac3_power=True, automatic_mode=False)
    assert coil_writes(pdus) == [(0x60, False), (0x64, True)]
    controller.shows("ac3_running", True)
    pdus = controller.write(backup_mode=True, ac1_power=False)
    assert coil_writes(pdus) == [(0x61, False), (0x63, True)]
    assert "backup_mode" in controller.refused("wrong_state", ac2_power=False)


def test_backup_and_automatic_meet_only_through_manual(rig):
    controller = hurried(rig)
    controller.refused("wrong_state", backup_mode=True)
    pdus = controller.write(backup_mode=True, automatic_mode=False)
    assert coil_writes(pdus) == [(0x60, False), (0x63, True)]
    controller.refused("wrong_state", automatic_mode=True)
    pdus = controller.write(automatic_mode=True, backup_mode=False)
    assert coil_writes(pdus) == [(0x63, False), (0x60, True)]


def test_backup_needs_some_units_on_and_some_off(rig):
    controller = hurried(rig, MANUAL_MODE)
    for connected, running in [(0x80, 0b000), (0x80, 0b111), (0x40, 0b000), (0x40, 0b011)]:
        controller.double.input.update({0x72: 0x40 | running, 0x74: connected})
        assert "some off" in controller.refused("wrong_state", backup_mode=True)


def test_rotation_needs_two_units(rig):
    controller = hurried(rig, {**MANUAL_MODE, 0x62: 0})
    controller.double.input[0x74] = 0x20
    assert "two" in controller.refused("wrong_state", automatic_mode=True)
    assert "two" in controller.refused("wrong_state", backup_mode=True)


def test_nothing_is_written_while_it_is_stopped(rig):
    controller = hurried(rig)
    controller.double.input[0x72] &= ~0x40
    assert "stopped" in controller.refused("wrong_state", automatic_mode=False)


def test_its_own_exceptions_are_put_in_words(rig):
    controller = hurried(rig, password=None)
    for code, words in {0x21: "stopped", 0x31: "automatic mode", 0x41: "backup mode",
                        0x61: "all on or all off", 0x71: "too few", 0x51: "locked"}.items():
        controller.double.fail_next(code, function=5)
        reply, pdus = controller.send({"automatic_mode": False})
        assert (reply.status, reply.json["exception"], len(pdus)) == (502, code, 1)
        assert words in reply.json["detail"]


def legal_state(dice):
    mode = dice.choice(["manual", "automatic", "backup"])
    units = dice.randint(1, 6) if mode == "backup" else dice.randint(0, 7)
    return {0x60: int(mode == "automatic"), 0x63: int(mode == "backup"),
            **{coil: units >> bit & 1 for bit, coil in enumerate((0x61, 0x62, 0x64))}}


def test_from_any_legal_state_to_any_legal_target(rig):
    """A point is written once, so units cannot be switched between two states of one non-manual mode."""
    dice, controller = random.Random(3), hurried(rig)
    for _ in range(12):
        start, target = legal_state(dice), legal_state(dice)
        with controller.double.lock:
            controller.double.coils.update(start)
        values = {COILS[coil]: bool(on) for coil, on in dice.sample(sorted(target.items()), 5)}
        if start != target and any(start[mode] and target[mode] for mode in (0x60, 0x63)):
            controller.refused("wrong_state", **values)
        else:
            controller.write(**values)
            assert controller.double.coils == target
