"""The ECL Comfort's write rules, judged by the frames that reach it."""
from datetime import datetime

from doubles import examples, wire
from doubles.ecl_pnus import OFF_CODES, TABLE_PNUS, WRITABLE
from ecl_site import DAYS, day_points, start_site_fixture  # noqa: F401

HOUR, DAY, MONTH, YEAR = 64045, 64047, 64048, 64049


def test_each_setting_is_one_function_6_frame_and_is_not_written_twice(start_site):
    site = start_site("full")
    values = {"circuit1_comfort_setpoint": 21.4, "circuit1_setback_setpoint": 17, "circuit3_flow_max": 70,
              "circuit2_charge_start_difference": -3, "circuit2_antibacteria_start": "22:30"}
    assert sorted(site.set(values)) == [(11180, 214), (11181, 170), (12123, 45), (12195, 65533), (13178, 70)]
    assert site.set(values) == []


def test_every_range_ends_where_the_controllers_does(start_site):
    site = start_site("full", interval="1h")
    checked = 0
    for name, point in site.profile().items():
        pnu = point["address"] + 1
        if point["access"] != "rw" or point["count"] > 1 or not isinstance(point.get("max"), (int, float)):
            continue
        if pnu == 38 or "bits" in point or "enum" in point:
            continue
        site.set({name: point["min"]})
        low = wire.signed(site.ecl[pnu])
        site.set({name: point["max"]})
        high = wire.signed(site.ecl[pnu])
        site.refuse({name: point["max"] + 1}, "invalid_value")
        if pnu in TABLE_PNUS and pnu != 6000:
            legal = WRITABLE[pnu]
            assert (low - ("labels" in point), high) == (legal[0], legal[-1]), name
            checked += 1
    assert checked > 200


def test_every_choice_is_one_that_the_controller_takes(start_site):
    site = start_site("full", interval="1h")
    choices = {name: point["choices"] for name, point in site.profile().items()
               if point["access"] == "rw" and "enum" in point and name != "modbus_baud"}
    assert len(choices) > 70
    for name, labels in choices.items():
        for label in labels:
            site.set({name: label}, confirm=True)


def test_only_what_is_documented_as_writable_is(start_site):
    site = start_site("full")
    writable = {point["address"] + 1 + index for point in site.profile().values() if point["access"] != "ro"
                for index in range(point["count"])}
    assert WRITABLE.keys() & TABLE_PNUS <= writable <= WRITABLE.keys()
    for name in ("sensor1_temperature", "relay1_manual", "circuit1_flow_power_limit", "remote_button"):
        site.refuse({name: 1}, "read_only")


def test_off_codes(start_site):
    site = start_site("full")
    names = {point["address"] + 1: name for name, point in site.profile().items()}
    for pnu, code in OFF_CODES.items():
        site.poke({pnu: code})
        assert site.value(names[pnu]) == "off"
        if pnu in WRITABLE:
            site.poke({pnu: code + 1})
            assert site.set({names[pnu]: "off"}) == [(pnu, code & 0xFFFF)]
    assert "off" in site.refuse({"circuit2_antibacteria_setpoint": 8}, "invalid_value")


def test_anti_bacteria_days_keep_each_other(start_site):
    site = start_site()
    for mask, days in examples.ECL_WEEKDAY_MASKS.items():
        site.set({f"circuit2_antibacteria_{day}": day[:3].title() in days for day in DAYS})
        assert site.ecl[12122] == mask
    assert site.set({"circuit2_antibacteria_sunday": False}) == [(12122, 63)]


def test_manual_mode_is_never_entered_but_can_be_left(start_site):
    site = start_site()
    for value in ("manual", 0):
        site.refuse({"circuit1_comfort_setpoint": 25, "circuit2_mode": value}, "invalid_value", confirm=True)
    assert "frost protection" in site.refuse({"circuit1_mode": "manual"}, "invalid_value")
    assert site.set({"circuit1_mode": "setback"}) == [(4201, 3)]
    site.ecl.enter_manual_mode()
    assert site.set({"circuit1_mode": "comfort"}) == [(4201, 2)]


def test_overrides_need_confirmation_and_yield_to_manual_mode(start_site):
    site = start_site(interval="1h")
    site.refuse({"relay2_override": "on"}, "confirmation_required")
    site.refuse({"triac1_override": "open"}, "confirmation_required")
    assert site.set({"relay2_override": "on"}, confirm=True) == [(4067, 2)]
    assert site.value("relay2_on") is True
    assert site.set({"triac1_override": "close"}, confirm=True) == [(4060, 2)]
    assert site.set({"relay2_override": "auto"}, confirm=True) == [(4067, 0)]
    site.ecl.enter_manual_mode()
    assert "manual mode" in site.refuse({"relay2_override": "off"}, "wrong_state", confirm=True)
    both = {"relay2_override": "off", "circuit1_mode": "scheduled"}
    assert site.set(both, confirm=True) == [(4201, 1), (4067, 1)]


def test_commands_are_always_sent(start_site):
    site = start_site(interval="1h")
    site.wait_learnt()
    for _ in range(2):
        assert site.set({"blink_display": 10}) == [(2097, 10)]
        assert site.set({"mbus_command": "scan"}) == [(5998, 2)]
    site.refuse({"restart": True}, "confirmation_required")
    site.refuse({"clear_log": True}, "confirmation_required")
    assert site.set({"clear_log": True}, confirm=True) == [(1, 2)]
    assert site.set({"restart": True}, confirm=True) == [(1, 170)]
    assert site.ecl.restarts == 1


def test_network_settings_need_confirmation_and_a_restart(start_site):
    site = start_site()
    for name in ("ip_address", "ip_gateway", "ip_netmask"):
        site.refuse({name: "192.0.2.0"}, "confirmation_required")
    reply = site.daemon.put("heating", "ip_address", "192.0.2.44", confirm=True)
    assert reply.status == 200 and "restart" in reply.text, reply.text
    assert [site.ecl[pnu] for pnu in range(278, 282)] == [192, 0, 2, 44]
    assert {pnu for pnu, _ in site.take_writes()} <= set(range(278, 282))


def test_a_new_address_or_baud_rate_says_what_to_configure(start_site):
    for name, value, frame, advice in (("modbus_address", 9, (38, 9), "unit_id: 9"),
                                       ("modbus_baud", 19200, (39, 19), "baud: 19200")):
        site = start_site(serial={}, timeout="1s")
        site.refuse({name: value}, "confirmation_required")
        reply = site.daemon.put("heating", name, value, confirm=True)
        assert reply.status == 200 and advice in reply.text, reply.text
        assert site.take_writes() == [frame]


def test_the_manuals_dates_are_written_day_first(start_site):
    site = start_site()
    site.ecl.clock = datetime(2011, 3, 30, 12, 0)
    assert site.set({"clock": "2011-02-28T12:00:00"}) == [(DAY, 28), (MONTH, 2)]
    assert site.set({"clock": "2011-03-30T12:00:00"}) == [(MONTH, 3), (DAY, 30)]
    site.ecl.clock = datetime(2012, 2, 29, 12, 0)
    assert site.set({"clock": "2011-02-28T12:00:00"}) == [(DAY, 28), (YEAR, 2011)]
    for impossible in ("2011-02-29T12:00:00", "2008-12-31T12:00:00", "2100-01-01T12:00:00"):
        site.refuse({"clock": impossible}, "invalid_value")


def test_a_refusal_midway_leaves_a_legal_day_and_says_what_was_written(start_site):
    site = start_site(interval="1h")
    site.wait_learnt()

    def refuse_the_next_write(request, reply):
        if request[7] == 6:
            site.ecl.fail_next(4, function=6)

    site.transport.fault = refuse_the_next_write
    start, stop = day_points(1, "monday")[:2]
    reply = site.daemon.patch("heating", {start: "09:00", stop: "10:00"})
    assert (reply.status, reply.json["exception"], reply.json["written"]) == (502, 4, [stop])
    assert (site.ecl[3110], site.ecl[3111]) == (600, 1000)


def test_the_hour_that_summer_time_skips(start_site):
    site = start_site()
    site.refuse({"clock": "2024-03-31T02:15:00"}, "invalid_value")
    site.set({"clock": "2024-10-27T02:15:00"})
    site.set({"clock": "2024-03-31T03:15:00"})
    assert site.set({"clock": "2024-03-31T02:15:00", "auto_summer_time": False}) == [(10198, 0), (HOUR, 2)]


def test_the_clock_is_set_from_the_host(start_site):
    site = start_site()
    before = datetime.now().replace(second=0, microsecond=0)
    site.set({"clock": "now"})
    assert 0 <= (site.ecl.clock - before).total_seconds() <= (datetime.now() - before).total_seconds() + 60


def test_holidays(start_site):
    site = start_site("full")
    site.set({"holiday20_mode": "setback", "holiday20_start": "2028-02-29", "holiday20_end": "2028-03-31"})
    assert [site.ecl[pnu] for pnu in range(10833, 10840)] == [3, 29, 2, 2028, 31, 3, 2028]
    assert site.set({"holiday20_end": "2028-04-30"}) == [(10837, 30), (10838, 4)]
    site.refuse({"holiday1_start": "2027-02-29"}, "invalid_value")
    site.refuse({"holiday1_end": "2051-01-01"}, "invalid_value")


def test_the_manuals_tuesday(start_site):
    site = start_site()
    site.poke(dict(enumerate([600, 900, 1500, 2300, 2400, 2400], 3120)))
    times = dict(zip(day_points(1, "tuesday"), ["06:30", "08:00", "16:30", "22:00", "24:00", "24:00"]))
    assert sorted(site.set(times)) == [(3120, 630), (3121, 800), (3122, 1630), (3123, 2200)]


def test_a_schedule_stays_on_the_half_hour_and_in_order(start_site):
    site = start_site(interval="1h")
    start1, stop1, start2, stop2, start3, stop3 = day_points(2, "sunday")
    assert site.set({start1: "06:40"}) == [(3270, 630)]
    assert site.set({start1: "06:50"}) == [(3270, 700)]
    assert stop1 in site.refuse({start1: "08:30"}, "invalid_value")
    assert start2 in site.refuse({stop1: "16:30"}, "invalid_value")
    site.refuse({stop3: "24:30"}, "invalid_value")
    site.refuse({start3: "23:00", stop3: "22:30"}, "invalid_value")
    assert site.set({start1: "09:00", stop1: "10:00"}) == [(3271, 1000), (3270, 900)]
    assert site.set({start2: "24:00", stop2: "24:00"}) == [(3273, 2400), (3272, 2400)]
    site.poke({3271: 930})  # at the dial, since the last poll
    site.refuse({start1: "10:00"}, "invalid_value")
