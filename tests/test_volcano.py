"""The Volcano EC's profile, through the daemon, against its strict double."""
import random
from datetime import datetime, timedelta, timezone

import pytest

from device_rig import UNLIMITED, clock_text, rigs, stored
from doubles import Generic, Line, SerialBus, Volcano, examples, wire

DAYS = ("weekday", "saturday", "sunday")
TIMES = [f"{day}_period{n}_{end}" for day in DAYS for n in (1, 2) for end in ("start", "stop")]
NAMES = {22: "fan_speed", 23: "setpoint", 24: "frost_setpoint", 25: "hysteresis", 26: "setpoint_min",
         27: "setpoint_max", **dict(enumerate(TIMES, 28))}


@pytest.fixture
def rig(modgated, stack):
    with rigs(modgated, stack, "volcano-ec") as make:
        yield make


def test_reads_every_register_of_a_new_controller(rig):
    heater = rig(Volcano())
    expected = {
        "modbus_baud": 9600, "modbus_parity": "even", "modbus_address": 1, "room_temperature_offset": 0,
        "measuring_interval": 1, "clock": "2024-03-15T12:30:00", "fan_voltage": 4.5, "fan_step1_voltage": 4,
        "fan_step2_voltage": 7, "fan_step3_voltage": 10, "fan_voltage_offset": 0,
        "displayed_temperature": "room", "allowed_modes": "both", "program": "continuous",
        "frost_protection": "off", "mode": "cooling", "fan_speed": 1, "setpoint": 22, "frost_setpoint": 18,
        "hysteresis": 0.5, "setpoint_min": 5, "setpoint_max": 40, "fan_mode": "manual",
        **dict(zip(TIMES, ["08:00", "13:00", "14:00", "18:00"] * 3)),
        "room_temperature": 21.5, "schedule_state": "continuous", "internal_sensor_active": True,
        "external_sensor_active": False, "heating_output": True, "cooling_output": False, "power": True,
        "keypad_lock": False, "temperature_unit": "celsius", "clock_format": "24_hour",
    }
    assert heater.values(*expected) == expected
    assert set(heater.places) == {*expected, "factory_reset"}
    for table, count in {"holding": 41, "input": 2, "discrete": 2, "coil": 7}.items():
        assert heater.covered(table) == set(range(count))
    assert heater.double.writes == []


def test_room_temperature_is_signed_and_can_be_faulty(rig):
    heater = rig(Volcano())
    heater.double.input[0] = -1234 & 0xFFFF
    heater.shows("room_temperature", -12.34, unit="°C")
    assert stored(heater.write(measuring_interval="off")) == [(4, 0)]
    heater.shows_fault("room_temperature")
    assert stored(heater.write(measuring_interval=6553.5)) == [(4, 65535)]
    heater.shows("room_temperature", -12.34)
    heater.double.break_sensor()
    heater.shows_fault("room_temperature")


def test_a_temperature_never_shows_in_the_wrong_unit(rig):
    heater = rig(Volcano(), interval=0)
    heater.settled()

    def switch_units_between_frames(_request, _reply):
        if dice.random() < 0.1 and len(heater.double.requests) > switched[-1] + 12:
            switched.append(len(heater.double.requests))
            heater.double.set_fahrenheit(len(switched) % 2 == 0)

    dice, switched, seen = random.Random(1), [0], set()
    heater.bus.fault = switch_units_between_frames
    for _ in range(100000):
        reading = heater.daemon.reading("unit", "room_temperature")
        if reading["quality"] == "good":
            seen.add((reading["value"], reading["unit"]))
        if len(switched) > 12:
            break
    assert seen == {(21.5, "°C"), (70.7, "°F")}


def test_the_manuals_worked_values_go_to_the_nearest_step(rig):
    """The manual shows the controller rounding down, so only whole steps may reach it."""
    heater = rig(Volcano(), **UNLIMITED)
    for address, asked, _ in examples.VOLCANO_ROUNDING:
        if address == 22:
            assert "15" in heater.refused("invalid_value", fan_speed=asked)
            continue
        heater.double.holding.update({23: 2000, 25: 100, 26: 500, 27: 4000})
        step = 15 if address >= 28 else 50
        nearest = round(asked / step) * step
        show = clock_text if address >= 28 else lambda word: word / 100
        assert stored(heater.write(**{NAMES[address]: show(asked)})) == [(address, nearest)]
        assert heater.answer["value"] == show(nearest)


LIMITS = {
    "celsius": {"setpoint": (23, 5, 40), "frost_setpoint": (24, 2, 22), "hysteresis": (25, 0.5, 2),
                "room_temperature_offset": (3, -8, 8), "fan_voltage_offset": (16, 0, 4)},
    "fahrenheit": {"setpoint": (23, 41, 104), "frost_setpoint": (24, 36, 72), "hysteresis": (25, 0.5, 2),
                   "room_temperature_offset": (3, -14.4, 14.4)},
}


@pytest.mark.parametrize("unit", LIMITS)
def test_limits_follow_the_unit(rig, unit):
    heater = rig(Volcano())
    heater.settled()
    heater.double.set_fahrenheit(unit == "fahrenheit")
    for name, (address, low, high) in LIMITS[unit].items():
        assert str(high) in heater.refused("invalid_value", **{name: high + 0.5})
        heater.refused("invalid_value", **{name: low - 0.5})
        for value in (high, low):
            assert stored(heater.write(**{name: value})) == [(address, round(value * 100) & 0xFFFF)]


def test_switching_the_unit(rig):
    heater = rig(Volcano())
    heater.refused("invalid_value", temperature_unit="fahrenheit", setpoint=70)
    assert heater.write(temperature_unit="fahrenheit") == [wire.write_coil_pdu(5, True)]
    heater.shows("setpoint", 71.5, unit="°F")
    heater.shows("setpoint_max", 104, unit="°F")


@pytest.mark.parametrize("fahrenheit, low, gap", [(False, 18, 5), (True, 64, 9)])
def test_the_setpoint_stays_between_limits_that_stay_apart(rig, fahrenheit, low, gap):
    heater = rig(Volcano())
    heater.double.set_fahrenheit(fahrenheit)
    heater.write(setpoint_min=low)
    heater.refused("invalid_value", setpoint_max=low + gap - 0.5)
    heater.write(setpoint_max=low + gap)
    heater.refused("invalid_value", setpoint_min=low + 0.5)
    assert "setpoint_min" in heater.refused("invalid_value", setpoint=low - 0.5)
    assert "setpoint_max" in heater.refused("invalid_value", setpoint=low + gap + 0.5)


def test_a_limit_drags_the_setpoint(rig):
    heater = rig(Volcano())
    assert stored(heater.write(setpoint_min=25)) == [(26, 2500)]
    heater.shows("setpoint", 25)
    heater.refused("invalid_value", setpoint_max=30, setpoint=35)


def test_a_period_starts_before_it_stops(rig):
    heater = rig(Volcano())
    heater.refused("invalid_value", sunday_period1_start="13:00")
    heater.refused("invalid_value", sunday_period2_stop="14:00")
    heater.refused("invalid_value", sunday_period2_stop="24:00")
    later = heater.write(sunday_period2_start="20:00", sunday_period2_stop="23:45")
    assert stored(later) == [(39, 1425), (38, 1200)]
    earlier = heater.write(sunday_period1_stop="01:00", sunday_period1_start="00:00")
    assert stored(earlier) == [(36, 0), (37, 60)]


def test_plain_settings(rig):
    heater = rig(Volcano())
    for values, word in [({"fan_speed": 15}, (22, 15)), ({"fan_speed": 0}, (22, 0)),
                         ({"mode": "heating"}, (21, 1)), ({"frost_protection": "eco"}, (20, 2)),
                         ({"program": "schedule"}, (19, 1)), ({"allowed_modes": "heating"}, (18, 2)),
                         ({"displayed_temperature": "setpoint"}, (17, 0)), ({"fan_mode": "auto"}, (40, 1))]:
        assert stored(heater.write(**values)) == [word]
    assert sorted(heater.write(power=False, keypad_lock=True, clock_format="12_hour")) == [
        wire.write_coil_pdu(2, False), wire.write_coil_pdu(4, True), wire.write_coil_pdu(6, True)]
    assert heater.write(mode="heating") == []
    assert heater.answer["written"] is False
    heater.refused("invalid_value", fan_speed=101)
    for name in ("fan_voltage", "fan_step1_voltage", "heating_output", "cooling_output"):
        heater.refused("read_only", **{name: True if name.endswith("output") else 1})


def test_the_first_registers_go_alone(rig):
    heater = rig(Volcano())
    frames = heater.write(room_temperature_offset=-1.5, measuring_interval=2)
    assert sorted(stored(frames)) == [(3, 0xFF6A), (4, 20)]


@pytest.mark.parametrize("point, value, word, settings", [
    ("modbus_address", 17, (2, 17), {"unit_id": 17}),
    ("modbus_baud", 38400, (0, 3840), {"baud": 38400}),
    ("modbus_parity", "none", (1, 0x6E), {"parity": "none", "stop_bits": 2}),
])
def test_a_line_change_says_what_to_configure(rig, point, value, word, settings):
    heater = rig(Volcano(), timeout="500ms")
    heater.refused("confirmation_required", **{point: value})
    assert stored(heater.write(confirm=True, **{point: value})) == [word]
    assert all(key in heater.answer["note"] and str(new) in heater.answer["note"]
               for key, new in settings.items())
    heater.settings.update(settings)
    assert heater.daemon.reload(heater.config)
    heater.double.input[0] = 1900
    heater.shows("room_temperature", 19)


def test_factory_reset(rig):
    heater = rig(Volcano())
    heater.write(frost_setpoint=7)
    heater.refused("confirmation_required", factory_reset=True)
    assert heater.write(confirm=True, factory_reset=True) == [wire.write_coil_pdu(3, True)]
    heater.shows("frost_setpoint", 18)


def test_the_clock_is_one_frame_with_its_weekday(rig):
    heater = rig(Volcano(), env={"TZ": "EAST-5"})
    assert stored(heater.write(clock="2028-02-29T23:58:07")) == [(5, 1, 28, 2, 29, 23, 58, 7)]  # a Tuesday
    assert heater.answer["value"] == "2028-02-29T23:58:07"
    for impossible in ("2027-02-29T00:00:00", "2026-04-31T00:00:00", "2100-01-01T00:00:00", "tomorrow"):
        heater.refused("invalid_value", clock=impossible)

    def local():
        return datetime.now(timezone(timedelta(hours=5))).replace(tzinfo=None)

    heater.double.clock_runs = True
    before = local()
    heater.write(clock="now")
    assert before - timedelta(seconds=1) <= heater.double.clock <= local() + timedelta(seconds=1)


def legal_state(dice, fahrenheit):
    bottom, top, gap = (4100, 10400, 900) if fahrenheit else (500, 4000, 500)
    low = dice.randrange(bottom, top - gap + 1, 50)
    high = dice.choice([low + gap, dice.randrange(low + gap, top + 1, 50)])
    state = {23: dice.choice([low, high, dice.randrange(low, high + 1, 50)]), 26: low, 27: high}
    for start in dice.sample(range(28, 40, 2), 2):
        state[start], state[start + 1] = sorted(dice.sample(range(0, 1426, 15), 2))
    return state


@pytest.mark.parametrize("seed", [1, 2])
def test_from_any_legal_state_to_any_legal_target(rig, seed):
    dice, heater = random.Random(seed), rig(Volcano(), **UNLIMITED)
    for _ in range(20):
        fahrenheit = dice.random() < 0.5
        with heater.double.lock:
            heater.double.set_fahrenheit(fahrenheit)
            heater.double.holding.update(legal_state(dice, fahrenheit))
        target = legal_state(dice, fahrenheit)
        if dice.random() < 0.3 and target[26] <= heater.double.holding[23] <= target[27]:
            target[23] = heater.double.holding[23]
        moment = datetime(2000, 1, 1) + timedelta(seconds=dice.randrange(36525 * 86400))
        values = [(NAMES[at], clock_text(word) if at >= 28 else word / 100) for at, word in target.items()]
        values.append(("clock", moment.isoformat()))
        dice.shuffle(values)
        heater.write(**dict(values))
        assert {at: heater.double.holding[at] for at in target} == target
        assert heater.double.clock == moment


def test_the_manuals_example_frames(modgated, stack):
    """They use addresses that the controller lacks, so a plain device and profile stand in."""
    frames = examples.VOLCANO_PDUS
    device = Generic(1, Line(9600, "E", 1))
    for example in frames.values():
        for table, cells in example.given.items():
            getattr(device, table).update(cells)
    points = {
        **{f"output{at + 1}": {"coil": at} for at in range(6, 18)},
        **{f"input{at + 1}": {"discrete": at} for at in range(5)},
        **{f"register{at + 1}": {"holding": at} for at in range(107, 110)},
        "measured": {"input": 8},
        "coil": {"coil": 1, "access": "command"}, "word": {"holding": 1, "access": "command"},
        "pair": {"holding": 255, "type": "u32", "access": "command"},
    }
    bus = stack.enter_context(SerialBus([device]))
    daemon = modgated({"buses": {"line": {"serial": bus.path, "timeout": "2s"}},
                       "devices": {"unit": {"profile": "examples", "bus": "line", "writable": True}}},
                      {"examples": {"points": points}})
    outputs = [False, False, True, True, False, True, False, True, True, True, False, True]
    expected = {**{f"output{n}": on for n, on in enumerate(outputs, 7)}, "register108": 555, "measured": 10,
                **{f"input{n}": on for n, on in enumerate([True, False, False, True, True], 1)}}
    for name, value in expected.items():
        daemon.wait_reading("unit", name, value=value)
    for name, value in {"coil": True, "word": 3, "pair": 0x000A0003}.items():
        assert daemon.put("unit", name, value).status == 200
    unseen = {name for name, example in frames.items()
              if example[:2] not in [request[1:] for request in device.requests]}
    assert unseen == {"write_coils"}  # modgate writes one point a frame
    assert bus.violations == []
