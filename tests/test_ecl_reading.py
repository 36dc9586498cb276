"""The ECL Comfort's parameters and the manual's worked values, as the daemon serves them."""
from datetime import datetime

from doubles import Ecl, examples, wire
from doubles.ecl_pnus import ALL_PNUS, MANUAL_PNUS, RESERVED_PNUS, TABLE_PNUS
from ecl_site import DAYS, as_time, day_points, pnus_of, start_site_fixture  # noqa: F401

OPEN, SHORT = 19200, -6400


def covered(point):
    return range(point["address"] + 1, point["address"] + 1 + point["count"])


def test_the_profile_has_every_documented_parameter_and_no_other(start_site):
    points = start_site().profile()
    pnus = {pnu for point in points.values() for pnu in covered(point)}
    assert MANUAL_PNUS | TABLE_PNUS <= pnus <= ALL_PNUS - RESERVED_PNUS
    assert len({point["title"] for point in points.values()}) == len(points)


def test_sensors_modes_outputs_and_alarms_are_live_and_settings_are_not(start_site):
    points = start_site().profile()
    live = {pnu for point in points.values() if point["poll"] == "live" for pnu in covered(point)}
    assert {1024, 1025, 1040, 3999, 4020, 4066, 4201, 4211, 6006, 10201, 10212, 10400, 11201} <= live
    assert not live & {38, 3110, 10700, 11175, 11180, 12190, 13184}


def test_a_controller_with_everything_is_read_without_a_refusal_or_a_write(start_site):
    site = start_site("full", serial={})
    readings = site.wait_learnt()
    assert readings["circuit3_curve_flow_at_minus_30"]["value"] == 75
    assert readings["schedule6_sunday_period3_stop"]["value"] == "24:00"
    assert readings["holiday20_end"]["value"] == "2015-01-02"
    assert (site.ecl.refused, site.ecl.writes) == (0, [])
    assert not [request for request in site.ecl.requests if {1, 2097, 2150} & set(pnus_of(request))]


def test_the_wire_address_is_the_parameter_number_less_one(start_site):
    site = start_site(serial={})
    site.poke({11179: 1, 11180: 215, 11181: 3})
    assert site.value("circuit1_comfort_setpoint") == 21.5
    site.set({"circuit1_comfort_setpoint": 22})
    assert wire.rtu(1, bytes.fromhex("06 2B AB 00 DC")) in [frame.data for frame in site.transport.frames]


def test_the_service_address_works_point_to_point(start_site):
    site = start_site(unit_id=254)
    assert site.value("modbus_address") == 1
    assert {frame.data[6] for frame in site.transport.frames} == {254}


def test_identity(start_site):
    site = start_site()
    site.poke({pnu: word for pnu, (word, _) in examples.ECL_VERSIONS.items()})
    site.poke({8: 2410, 19: 3040, 36: 0x0123, 37: 0x4567, 2063: 2048})
    expected = {"hardware_version": "A.2", "firmware_version": "1.01", "production_year": 2010,
                "production_week": 3, "firmware_build": 2410, "model": "087H3040",
                "serial_number": 0x01234567, "modbus_baud": 38400,
                "application": "A266.1", "application_version": "8.00", "ip_address": "192.168.1.100",
                "ip_gateway": "192.168.1.1", "ip_netmask": "255.255.255.0"}
    assert {name: site.value(name) for name in expected} == expected
    site.poke({34: 18692, 35: 557})
    assert (site.value("hardware_version"), site.value("firmware_version")) == ("I.4", "2.45")


def test_the_heat_curve_of_each_circuit(start_site):
    site = start_site("full")
    names = ["curve_slope", "flow_min", "flow_max",
             *(f"curve_flow_at_{outdoor}" for outdoor in ("minus_30", "minus_15", "minus_5", 0, 5, 15))]
    for circuit in (1, 2, 3):
        site.poke({pnu + 1000 * (circuit - 1): word + circuit
                   for pnu, word in examples.ECL_HEAT_CURVE.items()})
    for circuit, slope in ((1, 1.1), (2, 1.2), (3, 1.3)):
        expected = [slope, *(degrees + circuit for degrees in (10, 90, 75, 60, 50, 45, 40, 28))]
        assert [site.value(f"circuit{circuit}_{name}") for name in names] == expected


def test_sensors_are_signed_hundredths_and_a_broken_one_is_a_fault(start_site):
    site = start_site("full")
    site.poke({10201: -1234, 11201: -1234, 10400: -5, 10202: OPEN, 10203: SHORT, 11253: 5650})
    assert site.wait("sensor1_temperature", value=-12.34)["unit"] == "°C"
    site.wait("circuit1_sensor1_temperature", value=-12.34)
    site.wait("outdoor_temperature", value=-0.05)
    site.wait("circuit1_sensor3_target", value=56.5)
    site.wait("sensor2_temperature", quality="fault", value=None)
    site.wait("sensor3_temperature", quality="fault", value=None)


def test_a_configurable_input_is_a_temperature_only_as_pt1000(start_site):
    site = start_site("full")
    for sensor, value_pnu, type_pnu in ((7, 10207, 4100), (12, 10212, 4105), (13, 10219, 4106)):
        site.poke({value_pnu: 4321, type_pnu: 1})
        site.wait(f"sensor{sensor}_temperature", value=43.21)
        site.wait(f"sensor{sensor}_value", quality="unsupported")
        site.poke({value_pnu: 1, type_pnu: 3})
        assert not site.wait(f"sensor{sensor}_value", value=1).get("unit")
        site.wait(f"sensor{sensor}_temperature", quality="unsupported", value=None)


def test_modes_and_statuses(start_site):
    site = start_site()
    for code, label in enumerate("manual scheduled comfort setback frost_protection cooling".split()):
        site.poke({4202: code})
        assert site.value("circuit2_mode") == label
    for code, label in enumerate(["setback", "pre_comfort", "comfort", "pre_setback", 4]):
        site.poke({4211: code})
        assert site.value("circuit1_status") == label


def test_alarm_and_output_bits(start_site):
    site = start_site()
    site.poke({1024: 0x8001, 1025: 0x0005, 3999: 72})
    site.wait("alarm_bits", value=0x80010005)
    site.wait("relay1_on", value=True)
    readings = site.readings()
    assert [n for n in range(1, 33) if readings[f"alarm{n}"]["value"]] == [1, 3, 17, 32]
    outputs = [f"{kind}{n}_on" for kind in ("triac", "relay") for n in range(1, 7)]
    assert [name for name in outputs if readings[name]["value"]] == ["triac4_on", "relay1_on"]


def test_schedule_anti_bacteria_and_times(start_site):
    site = start_site()
    site.poke({**examples.ECL_TUESDAY, 12123: 45, 12125: 9, 10501: 5, 10502: 7})
    site.ecl.clock = datetime(2012, 2, 29, 23, 59)
    times = [as_time(word) for word in examples.ECL_TUESDAY.values()]
    assert [site.value(name) for name in day_points(1, "tuesday")] == times
    assert site.value("circuit2_antibacteria_start") == "22:30"
    assert site.value("circuit2_antibacteria_setpoint") == "off"
    assert site.value("outdoor_lowest_time") == "05:07"
    assert site.value("clock") == "2012-02-29T23:59:00"
    for mask, days in examples.ECL_WEEKDAY_MASKS.items():
        site.poke({12122: mask})
        assert [day[:3].title() for day in DAYS if site.value(f"circuit2_antibacteria_{day}")] == days.split()


def test_heat_meters(start_site):
    ecl = Ecl(key="full")
    ecl[6100], ecl[6101], ecl[6106], ecl[6114], ecl[6115], ecl[6117] = 7, 3, 6512, 1, 4, 25
    site = start_site(ecl=ecl)
    expected = {"meter1_serial_number": (34489746, None), "meter1_flow_temperature": (75.5, "°C"),
                "meter1_return_temperature": (29.9, "°C"), "meter1_flow_rate": (610.0, "L/h"),
                "meter1_power": (32.1, "kW"), "meter1_volume": (12345.6, "m³"),
                "meter1_energy": (98765.4, "kWh"),
                "meter3_flow_temperature": (65.12, "°C"), "meter3_energy": (6554.0, "MWh"),
                "meter3_tariff1_energy": (2.5, "MWh"), "meter2_address": ("none", None)}
    for name, (value, unit) in expected.items():
        site.wait(name, value=value, unit=unit)
    site.wait("meter2_energy", quality="unsupported")
    site.wait("meter1_tariff1_energy", quality="unsupported")
    site.poke({6100: 255})
    site.wait("meter3_energy", quality="unsupported", value=None)
