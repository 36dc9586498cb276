"""The H4F6's profile, through the daemon, against its strict double."""
import random
from datetime import datetime, timedelta

import pytest

from device_rig import UNLIMITED, rigs, stored
from doubles import H4f6, examples, wire

SCREENS = ["zone1_enabled", "zone2_enabled", "zone3_enabled", "ventilation_enabled"]
FEATURES = ["allow_air_and_floor", "allow_floor", "allow_air", "day_night"]
LEVELS = {73: "fan_level", 74: "fan_override_level", 75: "fan_level_max"}
FED = [f"zone{n}_{kind}_temperature" for kind in ("room", "floor") for n in (1, 2, 3)] + [
    "ventilation_rt_temperature", "ventilation_ft_temperature"]


@pytest.fixture
def rig(modgated, stack):
    with rigs(modgated, stack, "h4f6") as make:
        yield make


def bits(names, mask):
    return {name: bool(mask >> bit & 1) for bit, name in enumerate(names)}


def test_reads_a_new_panel_at_address_255(rig):
    panel = rig(H4f6())
    expected = {
        "model": "H4F6", "hardware_id": 4, "firmware_id": 6, "firmware_version": "5",
        "firmware_revision": 1287, "serial_number": "0031-4A02-5734-2036", "modbus_address": 255,
        "room_temperature": 21.5, "external_temperature": 24.3, "room_temperature_status": "ok",
        "clock": "2024-03-15T12:30:00", "keypad_lock": "off", "sensor_zone": "none", **bits(SCREENS, 15),
        **dict.fromkeys(FED), **{f"{name}_status": "no_data" for name in FED},
        "zone_display": "alternate", "ventilation_display": "none", "fan_level_max": 6,
        "fan_override_time": 0, "fan_override_locked": False, "holiday_time": 0, "holiday_locked": False,
        "operating_time": 1440, "room_temperature_offset": 0, "debug_status": 0,
    }
    assert panel.values(*expected) == expected
    assert panel.covered("holding") == set(range(88))
    assert {frame.data[0] for frame in panel.bus.frames} == {0xFF}
    assert panel.double.writes == []


def test_each_zone_has_its_own_registers(rig):
    panel = rig(H4f6())
    for n in (1, 2, 3):
        for name, value, address, word in [
            ("night_setpoint", 17.1, 40, 171), ("setpoint", 21.4, 43, 214),
            ("floor_night_setpoint", 0, 46, 0), ("floor_setpoint", 100, 49, 1000), ("heating", True, 52, 1),
            ("floor_heating", True, 55, 1), ("day_night", False, 58, 7), ("period", "night", 61, 0),
            ("mode", "air", 64, 2), ("override", True, 67, 1),
        ]:
            pdus = panel.write(**{f"zone{n}_{name}": value})
            assert pdus == [wire.write_registers_pdu(address + n, [word])]
            assert panel.answer["value"] == value


def test_a_temperature_is_valid_only_while_its_status_is_ok(rig):
    panel = rig(H4f6())
    pairs = {"room_temperature": (11, 13), "external_temperature": (12, 14),
             **{name: (at, at + 8) for at, name in enumerate(FED, 25)}}
    panel.double.holding.update({status: 1 for _, status in pairs.values()})
    for name, (address, status) in pairs.items():
        panel.shows_fault(name)
        panel.double.holding.update({address: -address & 0xFFFF, status: 0})
        panel.shows(name, -address / 10, unit="°C")


def test_feeding_the_display_has_no_write_budget(rig):
    panel = rig(H4f6(), write_budget={"burst": 2})
    assert stored(panel.write(zone2_room_temperature=-25)) == [(26, 0xFF06)]
    assert stored(panel.write(zone2_room_temperature_status="ok")) == [(34, 0)]
    for _ in range(4):
        assert stored(panel.write(zone2_room_temperature=20.5)) == [(26, 205)]
    panel.write(zone2_setpoint=18)
    panel.write(zone2_setpoint=19)
    panel.refused("write_budget", zone2_setpoint=20)


def test_the_zone_of_the_panels_own_sensors_is_not_fed(rig):
    panel = rig(H4f6())
    assert stored(panel.write(sensor_zone="zone3")) == [(24, 3)]
    panel.shows("zone3_floor_temperature", 24.3)
    assert "sensor_zone" in panel.refused("wrong_state", zone3_room_temperature=19)
    panel.write(zone1_room_temperature=19)


def test_neighbours_go_in_frames_of_their_own_with_quiet_after_each(rig):
    panel = rig(H4f6(), interval=0)
    pdus = panel.write(zone1_setpoint=19, zone2_setpoint=20, zone3_setpoint=22)
    assert sorted(pdus) == [wire.write_registers_pdu(at, [word]) for at, word in
                            [(44, 190), (45, 200), (46, 220)]]
    frames = list(panel.bus.frames)
    quiet = [after.time - frame.time for frame, after in zip(frames, frames[1:])
             if frame.direction == "reply" and frame.data[1] == 16]
    assert len(quiet) == 3 and min(quiet) >= 0.03


def test_values_out_of_range_are_never_sent(rig):
    panel = rig(H4f6())
    for name, low, high, step in [("zone1_setpoint", 0, 100, 0.1), ("zone1_floor_temperature", -25, 100, 0.1),
                                  ("external_temperature_offset", -5, 5, 0.1), ("fan_level_max", 0, 6, 1),
                                  ("holiday_time", 0, 999, 1), ("holiday_lock", 0, 1, 1),
                                  ("modbus_address", 1, 255, 1)]:
        for value in (low - step, high + step):
            panel.refused("invalid_value", confirm=True, **{name: value})
    for name in ("room_temperature", "holiday_time_copy", "operating_time"):
        panel.refused("read_only", **{name: 1})


@pytest.mark.parametrize("timer, address", [("fan_override", 76), ("holiday", 80)])
def test_a_choice_made_at_the_panel_is_locked_until_released(rig, timer, address):
    panel = rig(H4f6(), interval="1h")
    panel.settled()
    panel.double.set_at_panel(address, 30)
    assert f"{timer}_lock" in panel.refused("locked", **{f"{timer}_time": 5})
    assert stored(panel.write(**{f"{timer}_lock": 0})) == [(address + 3, 0)]
    assert stored(panel.write(**{f"{timer}_time": 5})) == [(address, 5)]
    assert stored(panel.write(**{f"{timer}_lock": 1})) == [(address + 3, 1)]
    panel.refused("locked", **{f"{timer}_time": 4})


def test_a_lock_that_closes_just_before_the_write_gives_not_applied(rig):
    class Hasty(H4f6):
        def write(self, *request):
            self.set_at_panel(80, 14)
            super().write(*request)

    reply, pdus = rig(Hasty()).send({"holiday_time": 5})
    assert (reply.status, reply.json["code"], stored(pdus)) == (409, "not_applied", [(80, 5)])


def test_fan_levels_stay_under_their_ceiling(rig):
    panel = rig(H4f6())
    panel.write(fan_level_max=3)
    assert "fan_level_max" in panel.refused("invalid_value", fan_level=4)
    panel.refused("invalid_value", fan_override_level=4)
    panel.refused("invalid_value", fan_level_max=1)
    assert stored(panel.write(fan_level=5, fan_level_max=5)) == [(75, 5), (73, 5)]


def test_a_mask_keeps_its_other_bits_and_never_empties(rig):
    panel = rig(H4f6())
    panel.double.holding.update({23: 0b0110, 60: 0b0100})
    assert stored(panel.write(zone2_enabled=False)) == [(23, 0b0100)]
    panel.refused("invalid_value", zone3_enabled=False)
    panel.refused("invalid_value", zone2_allow_air=False)
    assert "zone2_allow_floor" in panel.refused("wrong_state", zone2_mode="floor")
    assert stored(panel.write(zone2_mode="floor", zone2_allow_floor=True)) == [(60, 0b0110), (66, 1)]


def test_the_clock_is_one_frame_with_months_from_0_and_sunday_as_0(rig):
    panel = rig(H4f6())
    assert stored(panel.write(clock="2027-01-31T13:45:10")) == [(15, 10, 45, 13, 31, 0, 27, 0)]
    panel.refused("invalid_value", clock="2027-02-29T13:45:10")
    before = datetime.now()
    panel.write(clock="now")
    assert before - timedelta(seconds=1) <= panel.double.clock <= datetime.now() + timedelta(seconds=1)


@pytest.mark.parametrize("point, value, word", [
    ("factory_reset", True, (4, 1)), ("restart", True, (5, 1)), ("modbus_address", 7, (10, 7))])
def test_drastic_writes_need_confirmation(rig, point, value, word):
    panel = rig(H4f6())
    panel.refused("confirmation_required", **{point: value})
    assert stored(panel.write(confirm=True, **{point: value})) == [word]


def test_exception_4_means_out_of_range(rig):
    panel = rig(H4f6())
    panel.double.fail_next(4, function=16)
    reply, pdus = panel.send({"zone1_setpoint": 30})
    assert (reply.status, reply.json["exception"], len(pdus)) == (502, 4, 1)
    assert "out of range" in reply.json["detail"]
    assert examples.H4F6_FRAMES["write_out_of_range"].reply in [frame.data for frame in panel.bus.frames]


def test_the_manuals_example_frames(rig):
    """The manual warns that they fit no real register, so points are added and the double is lenient."""
    class Lenient(H4f6):
        def write(self, table, address, values):
            self.holding.update(enumerate(values, address))

        def execute(self, pdu):
            refusals = {frames[name].request[1:-2]: frames[name].reply[1:-2]
                        for name in ("read_out_of_range", "write_out_of_range")}
            return refusals.get(pdu) or super().execute(pdu)

    frames, double = examples.H4F6_FRAMES, Lenient()
    double.holding[1] = 2
    panel = rig(double, changes={"points": {
        "first": {"holding": 0, "type": "u32", "read_alone": True, "poll": "demand"},
        "far": {"holding": 0x1234, "type": "u32"},
        "pair": {"holding": 64, "type": "u32", "access": "rw"},
        "zone1_mode": {"enum": {0: "air_and_floor", 1: "floor", 2: "air", 7: "seven", 11: "eleven"}}}})
    assert panel.daemon.reading("unit", "first", fresh=True)["value"] == 0x00040002
    panel.shows("far", None, quality="unsupported")
    panel.write(pair=0x00010007)
    assert panel.send({"pair": 0x0001000B})[0].json["exception"] == 4
    wire_bytes = [frame.data for frame in panel.bus.frames]
    for example in frames.values():
        assert example[:2] in zip(wire_bytes, wire_bytes[1:])


def legal_state(dice):
    ceiling = dice.randint(0, 6)
    return {73: dice.randint(0, ceiling), 74: dice.randint(0, ceiling), 75: ceiling,
            23: dice.choice([1, 2, 4, 8, dice.randint(1, 15)]), 61: dice.choice([1, 8, dice.randint(1, 15)])}


def test_from_any_legal_state_to_any_legal_target(rig):
    dice, panel = random.Random(1), rig(H4f6(), **UNLIMITED)
    for _ in range(15):
        with panel.double.lock:
            panel.double.holding.update(legal_state(dice))
        target = legal_state(dice)
        moment = datetime(2000, 1, 1) + timedelta(seconds=dice.randrange(36525 * 86400))
        values = list({**{name: target[at] for at, name in LEVELS.items()}, **bits(SCREENS, target[23]),
                       **bits([f"zone3_{name}" for name in FEATURES], target[61]),
                       "clock": moment.isoformat()}.items())
        dice.shuffle(values)
        panel.write(**dict(values))
        assert {at: panel.double.holding[at] for at in target} == target
        assert panel.double.clock == moment
