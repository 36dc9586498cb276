"""The NLII's profile, through the daemon, against its strict double."""
import random
import re

import pytest
import yaml

from device_rig import rigs, stored
from doubles import Line, Nlii, SerialBus, examples, nlii, wire
from harness import ROOT, wait_for

# What the double's registers mean, by the manual's table of inputs.
MEASUREMENTS = {
    0x7531: ("co2", 980, "ppm"), 0x7532: ("humidity", 33.5, "%"), 0x7533: ("room_temperature", 21.5, "°C"),
    0x7534: ("eco2", 650, "ppm"), 0x7535: ("differential_pressure", 45, "Pa"),
    0x7536: ("illuminance", 320, "lx"), 0x7537: ("people_count", 7, None), 0x753A: ("voc", 120, "ppb"),
    0x753B: ("smoke", 15, "ppb"), 0x753C: ("pm1", 4.2, "μg/m³"), 0x753D: ("pm2_5", 8.1, "μg/m³"),
    0x753E: ("pm4", 10.5, "μg/m³"), 0x753F: ("pm10", 12.3, "μg/m³"), 0x7540: ("radon", 55, "Bq/m³"),
    0x7541: ("refrigerant", 12, "ppm"), 0x7542: ("refrigerant_resistance", 47000, "Ω"),
    0x7543: ("tvoc", 310, "μg/m³"), 0x7544: ("nox", 23, None), 0x7545: ("output1_voltage", 4.9, "V"),
    0x7546: ("output2_voltage", 3.35, "V"), 0x7547: ("refrigerant_lfl", 1.8, "%"),
}
READ_ID = wire.read_pdu(4, 0x7538)
TVOC_RH_T = 0x1A


@pytest.fixture
def rig(modgated, stack):
    with rigs(modgated, stack, "nlii") as make:
        yield make


def await_measurements(daemon, device, model):
    for address, (name, value, unit) in MEASUREMENTS.items():
        if address in nlii.MODELS[model]:
            daemon.wait_reading(device, name, quality="good", value=value, unit=unit)
        else:
            daemon.wait_reading(device, name, quality="unsupported", value=None)


def steady_requests(sensor, count=8):
    sensor.settled()
    sensor.await_requests(2 * count)
    return sensor.double.requests[-count:]


def test_all_32_models_on_one_bus(modgated, stack):
    assert len(nlii.MODELS) == 32
    bus = stack.enter_context(SerialBus([Nlii(model, model=model) for model in nlii.MODELS]))
    daemon = modgated({"buses": {"line": {"serial": bus.path, "timeout": "2s"}},
                       "devices": {f"unit{model}": {"profile": "nlii", "bus": "line", "unit_id": model}
                                   for model in nlii.MODELS}})
    for sensor in bus.devices:
        model, device = sensor.unit_id, f"unit{sensor.unit_id}"
        await_measurements(daemon, device, model)
        daemon.wait_reading(device, "model", value=re.sub(r"\W", "_", nlii.MODEL_NAMES[model].lower()))
        daemon.wait_reading(device, "auto_calibration", value=True)
        assert sensor.requests[0].pdu == READ_ID
        assert (sensor.refused, sensor.writes) == (0, [])
    assert bus.violations == []


def test_reads_every_setting_of_a_new_sensor(rig):
    sensor = rig(Nlii())
    expected = {
        "modbus_address": 1, "modbus_baud": 19200, "modbus_parity": "even", "modbus_stop_bits": 1,
        "relay1_source": "co2", "relay1_mode": "selector", "relay1_threshold": 1000, "relay2_threshold": 1500,
        "led_source": "none", "led_mode": "jumpers", "led_threshold1": 333, "led_threshold2": 666,
        "calibration1_actual": 400, "calibration2_measured": 2000, "output1_mode": "measurement",
        "output2_manual_voltage": 0, "pid_proportional": 0.1, "pid_integral": 0.1, "pid_derivative": 0,
        "traffic_timeout": 900, "auto_calibration": True, "manual_calibration": False,
    }
    assert sensor.values(*expected) == expected
    assert sensor.covered("input") == set(range(0x7530, 0x7548))
    assert sensor.covered("holding") == set(range(0x9C40, 0x9C5C))
    assert sensor.covered("coil") == set(range(7))


def test_status_bits(rig):
    sensor = rig(Nlii())
    for name, bit in {"co2": 3, "humidity": 4, "room_temperature": 5}.items():
        sensor.daemon.wait_reading("unit", name)
        sensor.double.input[nlii.STATUS] &= ~(1 << bit)
        sensor.shows_fault(name)
    sensor.double.input.update({nlii.T: -52 & 0xFFFF, nlii.STATUS: 0b1001_0000_0010_0101})
    sensor.shows("room_temperature", -5.2)
    for name, value in {"sensor_ok": True, "relay1_closed": False, "relay2_closed": True,
                        "output1_active_mode": "manual", "output2_active_mode": "pid"}.items():
        sensor.shows(name, value)


def test_the_people_counter(rig):
    sensor = rig(Nlii(model=0x0E))
    sensor.double.input[nlii.PEOPLE] = 0xFFFE
    sensor.shows("people_count", -2)
    for _ in range(2):
        assert sensor.write(reset_people_count=True) == [wire.write_coil_pdu(4, True)]
    sensor.shows("people_count", 0)
    sensor.double.input[nlii.STATUS] = 0
    sensor.shows_fault("people_count")


def test_one_request_of_0x43_brings_all_live_values(rig):
    pdus = {request.pdu for request in steady_requests(rig(Nlii(model=TVOC_RH_T), interval="50ms"))}
    assert [(pdu[:2], sorted(pdu[2:])) for pdu in pdus] == [(b"\x43\x07", [0, 2, 3, 4, 0x13, 0x15, 0x16])]


def test_a_profile_can_select_0x42(rig):
    sensor = rig(Nlii(model=0x18, scatter=(0x42,)), interval="50ms",
                 changes={"protocol": {"functions": [1, 3, 4, 5, 6, 15, 16, 0x42]}})
    await_measurements(sensor.daemon, "unit", 0x18)
    assert {request.pdu[0] for request in steady_requests(sensor)} == {0x42}
    assert sensor.double.refused == 0


@pytest.mark.parametrize("error", [0xC2, 0xC3])
def test_falls_back_to_function_4(rig, error):
    sensor = rig(Nlii(model=TVOC_RH_T, scatter=(), scatter_error=error), interval="50ms")
    await_measurements(sensor.daemon, "unit", TVOC_RH_T)
    assert {request.pdu[0] for request in steady_requests(sensor)} == {4}
    assert sensor.double.refused == 1


@pytest.mark.parametrize("reported_id", ["refused", 0x15])
@pytest.mark.parametrize("scatter", [(0x43,), ()])
def test_an_unknown_model_is_learnt_by_trial(rig, reported_id, scatter):
    sensor = rig(Nlii(model=TVOC_RH_T, reported_id=reported_id, scatter=scatter), interval="50ms")
    await_measurements(sensor.daemon, "unit", TVOC_RH_T)
    assert sensor.values("model") == {"model": None if reported_id == "refused" else 0x15}
    requests = steady_requests(sensor)
    assert {request.reply[0] for request in requests} == {0x43 if scatter else 4}


def test_a_sensor_that_is_swapped_for_another_model(rig):
    sensor = rig(Nlii(), timeout="300ms")
    await_measurements(sensor.daemon, "unit", 0x05)
    sensor.double.silent = True
    sensor.daemon.wait_state("unit", "offline")
    sensor.double.input = Nlii(model=0x11).input
    sensor.double.silent = False
    await_measurements(sensor.daemon, "unit", 0x11)


def test_56000_baud(rig):
    rig(Nlii(line=Line(56000, "N", 1)), baud=56000, parity="none").shows("modbus_baud", 56000)


@pytest.mark.parametrize("name, functions, points", [
    ("read_inputs", [4], {"co2": 980, "humidity": 33.5}),
    ("scatter_42", [4, 0x42], {"co2": 980, "room_temperature": 21.5}),
    ("scatter_43", [4, 0x43], {"co2": 980, "room_temperature": 21.5}),
    ("read_relay", [3, 4], {"relay1_source": "co2", "relay1_mode": "threshold", "relay1_threshold": 980}),
    ("read_parity", [1, 4], {"modbus_parity": "none"}),
])
def test_the_manuals_example_reads(modgated, stack, name, functions, points):
    """They leave out the status register, so these points are cut loose from it and polled by themselves."""
    example, double = examples.NLII_PDUS[name], Nlii()
    for table, cells in example.given.items():
        getattr(double, table).update(cells)
    bus = stack.enter_context(SerialBus([double]))
    profile = yaml.safe_load((ROOT / "profiles" / "nlii.yaml").read_text())
    daemon = modgated({"buses": {"line": {"serial": bus.path, "timeout": "2s"}},
                       "devices": {"unit": {"profile": "part", "bus": "line", "interval": "100ms"}}},
                      {"part": part_of(profile, functions, points)})
    for point, value in points.items():
        daemon.wait_reading("unit", point, value=value)
    wait_for(lambda: example[:2] in [request[1:] for request in double.requests])
    assert bus.violations == []


def part_of(profile, functions, names):
    """The shipped protocol and these points, read-only and with no conditions."""
    every = {name.replace("<n>", "1"): point for group in profile["groups"]
             for name, point in group["points"].items()}
    keys = ("coil", "input", "holding", "type", "scale", "enum")
    points = {name: {key: every[name][key] for key in keys if key in every[name]} for name in names}
    if "relay1_source" in points:
        points["relay1_source"]["enum"] = profile["templates"]["source"]["enum"]
    protocol = {key: value for key, value in profile["protocol"].items() if key != "traffic_timeout"}
    return {"line": profile["line"], "protocol": {**protocol, "functions": functions}, "points": points}


def test_a_setting_is_lost_until_it_is_saved(rig):
    sensor = rig(Nlii())
    assert stored(sensor.write(relay2_threshold=1200)) == [(0x9C47, 1200)]
    assert "not yet saved" in sensor.answer["note"] and "save_configuration" in sensor.answer["note"]
    assert sensor.double.unsaved
    assert sensor.write(save_configuration=True) == [examples.NLII_PDUS["save"].request]
    assert "note" not in sensor.answer and not sensor.double.unsaved


def test_settings_reach_their_registers_in_short_frames(rig):
    sensor = rig(Nlii())
    settings = {
        "relay1_source": ("humidity", 0x7532), "relay1_mode": ("threshold", 3),
        "relay1_threshold": (600, 600), "relay2_source": ("co2", 0x7531), "relay2_mode": ("closed", 1),
        "relay2_threshold": (250, 250), "led_source": ("co2", 0x7531), "led_mode": ("thresholds", 2),
        "led_threshold1": (800, 800), "led_threshold2": (1400, 1400),
        "calibration1_actual": (410, 410), "calibration1_measured": (420, 420),
        "calibration2_actual": (1900, 1900), "calibration2_measured": (1950, 1950),
        "output1_mode": ("manual", 1), "output1_manual_voltage": (10, 10000), "output1_setpoint": (700, 700),
        "output1_fallback_setpoint": (900, 900), "output2_mode": ("pid", 2),
        "output2_manual_voltage": (2.5, 2500), "output2_setpoint": (450, 450),
        "output2_fallback_setpoint": (500, 500), "pid_proportional": (65.535, 65535),
        "pid_integral": (0.02, 20), "pid_derivative": (0.003, 3), "traffic_timeout": (600, 600),
    }
    sensor.write(confirm=True, **{name: value for name, (value, _) in settings.items()})
    assert [sensor.double.holding[at] for at in range(0x9C42, 0x9C5C)] == [w for _, w in settings.values()]
    assert max(len(frame.data) for frame in sensor.bus.frames) <= 32
    sensor.refused("invalid_value", output1_manual_voltage=10.001)


SERVICES = [{"relay2_threshold": 5}, {"led_mode": "thresholds"}, {"output1_setpoint": 5},
            {"auto_calibration": False}, {"manual_calibration": True}]


@pytest.mark.parametrize("services", [0b10101, 0b00110, 0b11000, 0b01001])
def test_only_the_settings_that_the_services_allow(rig, services):
    sensor = rig(Nlii(services=services))
    for bit, values in enumerate(SERVICES):
        if services >> bit & 1:
            assert len(sensor.write(confirm=True, **values)) == 1
        else:
            assert "does not offer" in sensor.refused("wrong_state", confirm=True, **values)


def test_drastic_writes_need_confirmation(rig):
    sensor = rig(Nlii())
    for values in [{"factory_reset": True}, {"modbus_address": 10}, {"modbus_baud": 56000},
                   {"modbus_parity": "none"}, {"relay1_mode": "open"}, {"output2_mode": "manual"},
                   {"manual_calibration": True}]:
        sensor.refused("confirmation_required", **values)
    sensor.refused("invalid_value", confirm=True, modbus_baud=57600)
    sensor.refused("invalid_value", confirm=True, modbus_stop_bits="none")
    reply, pdus = sensor.send({"reset_people_count": True})
    assert 400 <= reply.status < 500 and pdus == []
    assert sensor.write(confirm=True, factory_reset=True) == [wire.write_coil_pdu(3, True)]


@pytest.mark.parametrize("at_once", [True, False])
def test_a_new_address(rig, at_once):
    sensor = rig(Nlii(line_at_once=at_once))
    assert sensor.write(confirm=True, modbus_address=10) == [examples.NLII_PDUS["write_address"].request]
    assert all(words in sensor.answer["note"] for words in ("unit_id", "10", "not yet saved"))


def test_the_leds_are_bits_in_direct_mode_only(rig):
    sensor = rig(Nlii())
    sensor.shows("led_green", None, quality="unsupported")
    sensor.write(led_mode="direct", led_threshold1=0b001)
    assert stored(sensor.write(led_orange=True)) == [(0x9C4A, 0b101)]
    for name, value in {"led_white": True, "led_green": False, "led_orange": True}.items():
        sensor.shows(name, value)


def test_from_any_led_thresholds_to_any_others(rig):
    dice, sensor = random.Random(1), rig(Nlii())
    sensor.refused("invalid_value", led_threshold1=666)
    for _ in range(40):
        start, target = (sorted(dice.sample([0, 1, 2, 333, 666, 65534, 65535], 2)) for _ in range(2))
        sensor.double.holding.update(enumerate(start, 0x9C4A))
        sensor.write(led_threshold1=target[0], led_threshold2=target[1])
        assert [sensor.double.holding[0x9C4A], sensor.double.holding[0x9C4B]] == target


def test_warns_when_the_poll_is_slower_than_the_outputs_wait(rig):
    slow, brisk = (rig(Nlii(), interval=interval, setting_interval="1h") for interval in ("20m", "10m"))
    wait_for(lambda: "traffic_timeout" in slow.daemon.log)
    brisk.settled()
    assert "traffic_timeout" not in brisk.daemon.log
