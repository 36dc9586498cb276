"""Scans of a serial bus, through the daemon and modgatectl."""
import json
import re
import signal
import subprocess
import time

import pytest
import yaml

from checking import plan
from commissioning import BusStream, five_devices, found, requests_on, scan, scan_block
from ctl import ctl, ctl_command, ctl_environment
from doubles import Ccm43, Ecl, Generic, H4f6, Line, Nlii, SerialBus, Volcano
from harness import PATIENCE, wait_for

USUAL = Line(9600, "E", 1)
AMPLE = "400ms"  # for a double on a busy machine


@pytest.fixture
def site(modgated, stack):
    def start(units, devices=None, profiles=None, settings=None, **options):
        bus = stack.enter_context(SerialBus(units, **options))
        config = {"buses": {"plant": {"serial": bus.path, **(settings or {})}}, "devices": devices or {}}
        return modgated(config, profiles), bus, config

    return start


def meter(register, code, **more):
    return {"signature": {"match": {"id": code}}, "points": {"id": {"holding": register}}, **more}


def test_from_an_unknown_bus_to_live_values(site, tmp_path):
    units = five_devices()
    daemon, bus, config = site(units)
    done = ctl(daemon, "scan", "plant", "--units", "1-16,255", "--lines", "factory", "--timeout", "200ms")

    devices = yaml.safe_load(done.stdout)["devices"]
    assert {device["unit_id"]: (device["profile"], device["baud"], device["parity"])
            for device in devices.values()} == {
        1: ("volcano-ec", 9600, "even"), 2: ("nlii", 19200, "even"), 3: ("ccm-43", 57600, "none"),
        4: ("ecl-comfort", 38400, "even"), 255: ("h4f6", 9600, "none")}
    assert list(devices) == ["volcano-ec-1", "nlii-2", "ccm-43-3", "ecl-comfort-4", "h4f6-255"]
    for model in ("model A266.1", "model H4F6", "model nlii_co2_rh_t"):
        assert model in done.stdout
    assert " left  unit " in done.stderr and "Found 5 units." in done.stderr
    assert {frame.data[1] for frame in requests_on(bus)} <= {3, 4}
    assert bus.violations == []
    [stats] = daemon.get("/buses")["buses"]
    assert stats["timeouts"] == 0, "absent units are no fault of the bus"

    plan(tmp_path, yaml.safe_dump({"buses": config["buses"]}) + done.stdout)
    assert daemon.reload({**config, "devices": devices})
    for name in devices:
        daemon.wait_state(name)
    daemon.wait_reading("volcano-ec-1", "room_temperature", value=21.5)

    # Now beside polling, and on the devices' line settings without being told.
    block = scan_block(daemon, "--units", "1-4,255", "--timeout", "20ms")
    assert [name for name in devices if f"already configured as {name}\n" not in block] == []
    assert yaml.safe_load(block) == {"devices": None}
    plan(tmp_path, yaml.safe_dump({"buses": config["buses"]}) + block)
    assert {device["state"] for device in daemon.get("/devices")["devices"]} == {"online"}
    assert bus.violations == []


def test_all_lines_finds_a_unit_off_its_factory_settings(site):
    daemon, bus, _ = site([Volcano(40, Line(4800, "N", 2))])
    events = scan(daemon, units="40", lines="all")
    [unit] = events["unit"]
    assert (unit["profile"], unit["line"]) == ("volcano-ec", {"baud": 4800, "parity": "none", "stop_bits": 2})
    assert {frame.line for frame in requests_on(bus)} >= {(115200, "N", 1), (56000, "E", 1), (38400, "O", 1)}
    assert events["progress"][0]["seconds_left"] > 0


def test_a_slow_device_keeps_its_pace_from_one_scan_to_the_next(site):
    daemon, bus, _ = site([Ccm43(3)], settings={"baud": 57600, "parity": "none"})
    for _ in range(2):
        assert found(daemon, units="3", timeout=AMPLE) == {3: "ccm-43"}
    assert bus.violations == []


def test_an_unrecognised_unit_is_listed_even_if_it_ignores_what_it_lacks(site):
    taciturn = Generic(8, USUAL, holding={2059: 1}, holes="unanswered")
    daemon, _, _ = site([Generic(7, USUAL), taciturn])
    block = scan_block(daemon, "--units", "7-8", "--timeout", AMPLE)
    assert block == "devices:\n  # Unit 7 at 9600 8E1: unrecognised\n  # Unit 8 at 9600 8E1: unrecognised\n"


def test_own_profiles_count_and_a_broken_one_stops_nothing(site):
    newer = meter(500, 77, signature={"match": {"id": 77, "series": 2}, "model": "name"})
    newer["points"] |= {"series": {"holding": 501}, "name": {"holding": 502, "type": "string", "count": 3}}
    units = [Generic(5, USUAL, holding={500: 77, 501: 1}),
             Generic(6, USUAL, holding={500: 77, 501: 2, 502: 0x4D0A, 503: 0x783A, 504: 0x2031})]
    daemon, _, _ = site(units, profiles={"meter": meter(500, 77), "newer": newer, "broken": "points: [\n"})
    done = ctl(daemon, "scan", "plant", "--units", "5,6", "--timeout", AMPLE)
    devices = yaml.safe_load(done.stdout)["devices"]
    assert {device["unit_id"]: device["profile"] for device in devices.values()} == {5: "meter", 6: "newer"}
    assert "meter fits too" in done.stdout
    assert "broken.yaml" in done.stderr


def test_no_register_is_read_that_any_profile_says_a_read_clears(site):
    counter = {"line": {"baud": 1200, "bauds": [1200]},
               "points": {"pulses": {"holding": 0, "read_clears": True}}}
    daemon, bus, _ = site([Generic(1, USUAL, holding={0: 960}), Generic(255, USUAL, holding={0: 960})],
                          profiles={"counter": counter})
    events = scan(daemon, units="1,255", timeout=AMPLE)
    assert [unit["profile"] for unit in events["unit"]] == [None, None]
    assert [frame for frame in requests_on(bus) if frame.data[1:4] == b"\x03\x00\x00"] == []
    assert any("volcano-ec cannot be recognised" in warning["detail"] for warning in events["warning"])


def test_a_late_reply_is_its_own_units_and_gets_it_a_second_chance(site):
    daemon, bus, _ = site([Volcano(41)])
    bus.fault = lambda request, reply: [(0.35, reply)]
    events = scan(daemon, units="40-60", timeout="100ms")
    [unit] = events["unit"]
    assert (unit["unit_id"], unit["profile"]) == (41, "volcano-ec")
    assert unit["suggested"]["timeout_ms"] > 600


def test_units_that_share_an_id_and_wrong_settings_are_pointed_out(site):
    units = [Volcano(1), Nlii(1), Ecl(2), Volcano(3)]
    devices = {"heating": {"profile": "ecl-comfort", "bus": "plant", "unit_id": 2, "baud": 19200},
               "office": {"profile": "nlii", "bus": "plant", "unit_id": 3, "baud": 9600}}
    daemon, _, _ = site(units, devices)
    block = scan_block(daemon, "--units", "1-3", "--lines", "factory")
    assert len(yaml.safe_load(block)["devices"]) == 1
    assert "has the same id" in block
    assert "heating is configured with this id, but does not answer at 19200 8E1" in block
    assert "already configured as office; it lacks the signature of its configured profile, nlii" in block


def test_a_service_address_is_no_second_device(site):
    daemon, _, _ = site([Ecl(1)], settings={"baud": 38400})
    block = scan_block(daemon, "--units", "1,254", "--timeout", AMPLE)
    assert list(yaml.safe_load(block)["devices"]) == ["ecl-comfort-1"]
    assert "this is unit 1 again" in block


def test_an_interrupt_prints_what_was_found_and_frees_the_bus(site):
    daemon, bus, _ = site([Volcano(1)])
    with subprocess.Popen(ctl_command(daemon, "scan", "plant", "--timeout", "1s"), env=ctl_environment(),
                          stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as client:
        assert any(line.startswith("Unit 1 ") for line in client.stderr)
        second = daemon.request("POST", "/buses/plant/scan")
        client.send_signal(signal.SIGINT)
        block, _ = client.communicate(timeout=PATIENCE)
    assert (second.status, second.json["code"]) == (409, "wrong_state")
    assert client.returncode == 130
    assert list(yaml.safe_load(block)["devices"]) == ["volcano-ec-1"]
    wait_for(lambda: "the scan has stopped: its client left" in daemon.log)
    assert len(requests_on(bus)) < 200
    assert found(daemon, units="1", timeout=AMPLE) == {1: "volcano-ec"}


@pytest.mark.parametrize("change", [{}, {"buses": {}}, {"http": {"public_read": True}}])
def test_a_reload_stops_it(site, change):
    daemon, _, config = site([Volcano(1)])
    with BusStream(daemon, "scan", timeout="1s") as stream:
        stream.first("unit")
        assert daemon.reload({**config, **change})
        ends = [data for event, data in stream if event == "end"]
    assert "http" in change or (not ends[0]["complete"] and re.search("reload|no bus", ends[0]["detail"]))
    wait_for(lambda: "the scan has stopped" in daemon.log)


def test_a_scan_that_waits_on_a_very_slow_profile_holds_no_reload_up(site):
    daemon, bus, config = site([], profiles={"sleepy": meter(9, 1, protocol={"request_interval": "1h"})})
    with BusStream(daemon, "scan") as stream:
        assert "sleepy allows one request in" in stream.first("warning")["detail"]
        stream.first("progress")
        assert daemon.reload({**config, "http": {"public_read": True}})
    assert bus.frames == []


def test_a_wait_of_several_seconds_is_kept(site):
    device = Generic(200, USUAL, holding={9: 1})
    profile = meter(9, 1, protocol={"request_interval": "6s"}, unit_id=200, unit_ids=[200])
    started = time.monotonic()
    daemon, _, _ = site([device], profiles={"sleepy": profile})
    assert found(daemon, units="200", timeout=AMPLE) == {200: "sleepy"}
    assert device.requests[0].time - started >= 6, "an earlier run may have spoken to it a moment ago"


def test_a_shutdown_stops_it(site):
    daemon, _, _ = site([Volcano(1)])
    with BusStream(daemon, "scan", timeout="1s") as stream:
        stream.first("unit")
        daemon.stop()
        assert ("end", {"complete": True}) not in list(stream)


def test_a_bus_that_cannot_work_ends_it_with_the_cause(site):
    daemon, bus, _ = site([], echo=True, settings={"timeout": "100ms"})
    assert "set `echo: true`" in ctl(daemon, "scan", "plant", code=7).stderr.splitlines()[-1]
    bus.unplug()
    done = ctl(daemon, "--json", "scan", "plant", code=7)
    assert bus.path in json.loads(done.stdout.splitlines()[-1])["detail"]


def test_bad_requests_send_nothing(site):
    daemon, bus, _ = site([Volcano(1)])
    assert daemon.request("POST", "/buses/plant/scan", token=None).status == 401
    assert 'did you mean "plant"' in ctl(daemon, "scan", "plnat", code=5).stderr
    for units in ("", "0", "256", "5-3", "1,", "1-", "-1", "1 2", "x", "99999999999999999999"):
        assert "units must be" in daemon.request("POST", "/buses/plant/scan", {"units": units}).json["detail"]
    for body in ({"units": 5}, {"unit": "5"}, {"lines": "some"}, {"timeout": "100"}, {"timeout": "1m"},
                 "[]", "{"):
        assert daemon.request("POST", "/buses/plant/scan", body).status == 400
    assert daemon.request("POST", "/buses/plant/scan?units=1").status == 400
    assert "timeout must be" in ctl(daemon, "scan", "plant", "--timeout", "soon", code=64).stderr
    assert bus.frames == []


def test_a_device_that_ignores_parity_is_listed_once(site):
    devices = {"flat": {"profile": "h4f6", "bus": "plant"}}
    daemon, _, _ = site([Volcano(), H4f6()], devices, check_line=False)
    daemon.wait_state("flat")
    units = scan(daemon, units="1,255", lines="factory", timeout=AMPLE)["unit"]
    listed = [(unit["unit_id"], unit["profile"]) for unit in units if unit["line"]["baud"] == 9600]
    assert sorted(listed) == [(1, "volcano-ec"), (255, "h4f6")]
