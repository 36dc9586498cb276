"""The routes that read."""
import http.client
import re
from concurrent.futures import ThreadPoolExecutor

import pytest

from doubles import wire
from harness import free_port, wait_for
from rest_site import LARGEST_U64, assert_problem, start_site


@pytest.fixture
def site(modgated, stack):
    return start_site(modgated, stack)


def test_a_device_and_its_readings(site):
    device = site.daemon.get("/devices/rig")
    summary = {"name": "rig", "profile": "rig", "bus": "lan", "unit_id": 1, "state": "online",
               "title": 'Test "rig" <b>'}
    assert summary.items() <= device.items()
    assert summary.items() <= site.daemon.get("/devices")["devices"][0].items()
    values = {"temperature": 30.2, "energy": LARGEST_U64, "model": "RIG1", "mode": "eco", "boost": False,
              "stage": 2, "start": "06:30", "limit": "off", "hours": None}
    assert {name: device["points"][name]["value"] for name in values} == values
    assert device["points"]["hours"]["quality"] == "pending"

    reply = site.daemon.request("GET", "/devices/rig/points/temperature", token=None)
    assert reply.headers["Content-Type"] == "application/json"
    assert reply.text.startswith('{"value":30.2,"unit":"°C","quality":"good",')
    assert re.fullmatch(r"[-\d]{10}T[:\d]{8}\.\d{3}Z", reply.json["time"])


def test_points_are_narrowed_by_names_and_globs(site):
    assert list(site.daemon.get("/devices/rig?points=s*,mode,nothing")["points"]) == [
        "setpoint", "mode", "stage", "start", "speed"]
    assert site.daemon.get("/devices/rig?points=z*&fresh=true")["points"] == {}
    assert_problem(site.daemon.request("GET", "/devices/rig?points=" + "*," * 65), 400, "bad_request", "64")


def test_a_device_tells_what_its_configuration_makes_writable_and_live(modgated, stack):
    daemon = start_site(modgated, stack, writable=["mode", "low"]).daemon
    device = daemon.get("/devices/rig?points=temperature,setpoint,mode,low,hours")
    assert device["writable_points"] == ["mode", "low"]
    assert device["live_points"] == ["temperature", "setpoint", "mode"]


def test_a_fresh_read_asks_the_device(site):
    site.device.input[20] = 8
    assert site.daemon.reading("rig", "hours", fresh=True)["value"] == 8
    site.device.input[20], site.device.holding[3] = 9, 11
    assert site.daemon.get("/devices/rig/points/hours?fresh=false")["value"] == 8
    points = site.daemon.get("/devices/rig?fresh=true")["points"]
    assert (points["hours"]["value"], points["low"]["value"], points["visits"]["value"]) == (9, 11, None)
    assert wire.read_pdu(4, 30, 1) not in [request.pdu for request in site.device.requests]
    assert site.daemon.reading("rig", "visits", fresh=True)["value"] == 3
    assert_problem(site.daemon.request("GET", "/devices/rig?fresh=please"), 400, "bad_request", "fresh")


def test_other_clients_are_answered_while_one_waits_for_the_bus(modgated, stack):
    site = start_site(modgated, stack, timeout="30s")
    with ThreadPoolExecutor() as pool:
        with site.device.lock:
            fresh = pool.submit(site.daemon.reading, "rig", "hours", fresh=True)
            for _ in range(50):
                assert site.daemon.reading("rig", "temperature")["value"] == 30.2
            assert not fresh.done()
        assert fresh.result()["value"] == 7


def test_a_dead_device_is_stale_and_says_why(site):
    assert site.daemon.get("/health")["status"] == "ok"
    site.server.stop()
    site.daemon.wait_state("rig", "offline")
    assert site.daemon.wait_reading("rig", "temperature", quality="stale")["value"] == 30.2
    assert site.daemon.get("/health")["status"] == "degraded"
    assert site.daemon.get("/devices/rig")["last_error"]
    assert_problem(site.daemon.request("GET", "/devices/rig/points/hours?fresh=true"), 503, "unavailable")


def test_what_is_not_there(site):
    request = site.daemon.request
    assert_problem(request("GET", "/devices/rog"), 404, "not_found", '"rig"')
    assert_problem(request("GET", "/devices/rig/points/setpont"), 404, "not_found", '"setpoint"')
    assert_problem(request("GET", "/profiles/rog"), 404, "not_found", '"rig"')
    for path in ("/devices/", "/nothing", "/devices/%FF%C3", "/devices/rig%00x", "/devices/" + "%C3%A9" * 900,
                 "/profiles/..%2Fprofiles%2Frig", "//openapi.json"):
        assert_problem(request("GET", path), 404, "not_found")
    reply = request("DELETE", "/devices/rig")
    assert_problem(reply, 405, "method_not_allowed")
    assert reply.headers["Allow"] == "GET, HEAD, PATCH"


def test_one_connection_serves_many_requests(site):
    connection = http.client.HTTPConnection("127.0.0.1", site.daemon.port)
    sockets = set()
    for method, path, status in [("GET", "/api/v1/health", 200), ("HEAD", "/api/v1/devices", 200),
                                 ("GET", "/api/v1/devices/rig?fresh=true", 200), ("GET", "/metrics", 200),
                                 ("PUT", "/api/v1/devices/rig/points/mode", 401), ("GET", "/none", 404)] * 2:
        connection.request(method, path, "{}" if method == "PUT" else None)
        response = connection.getresponse()
        assert (response.status, bool(response.read())) == (status, method != "HEAD")
        sockets.add(connection.sock)
    connection.close()
    assert len(sockets) == 1 and None not in sockets


def test_a_profile_describes_its_points(site):
    profile = site.daemon.get("/profiles/rig")
    expected = {
        "temperature": {"table": "input", "address": 0, "count": 1, "type": "i16", "access": "ro",
                        "unit": "°C", "level": "main", "description": "At the inlet.",
                        "depends_on": ["fahrenheit"]},
        "energy": {"count": 4, "counter": True, "kind": "number"},
        "setpoint": {"group": "Settings", "min": 5, "max": 40, "step": 0.5, "backup": True,
                     "limits_by_unit": {"°F": {"min": 41, "max": 104, "step": 0.5}}},
        "mode": {"kind": "enum", "enum": {"0": "manual", "1": "eco", "2": "comfort"},
                 "choices": ["eco", "comfort"]},
        "boost": {"bits": 6, "kind": "boolean"},
        "stage": {"bits": "12-13"},
        "start": {"kind": "time", "format": "minutes", "step": 15, "max": "23:45"},
        "limit": {"labels": {"9": "off"}, "choices": ["off"]},
        "trim": {"step": 0.1, "write_group": "trim"},
        "high": {"poll": "setting", "write_group": "low"},
        "valve": {"confirm": "forces the valve", "backup": False},
        "address": {"backup": False},
        "restart": {"access": "command", "trigger": True, "backup": False},
    }
    for name, fields in expected.items():
        assert {key: profile["points"][name].get(key) for key in fields} == fields, name
    assert "bits" not in profile["points"]["pump"]
    assert profile["thermostats"] == {
        "room": {"title": "Room", "temperature": "temperature", "setpoint": "setpoint", "power": "pump"}}


def test_profiles_that_no_device_uses_are_served_too(modgated):
    daemon = modgated({}, {"good": {"points": {"a": {"coil": 3}}}, "broken": {"points": {"a": {"coyl": 3}}}})
    assert {"name": "good", "devices": []} in daemon.get("/profiles")["profiles"]
    assert daemon.get("/profiles/good")["points"]["a"]["address"] == 3
    assert_problem(daemon.request("GET", "/profiles/broken"), 503, "unavailable", "broken.yaml:")


def test_buses_are_counted_and_follow_a_reload(site):
    [bus] = site.daemon.get("/buses")["buses"]
    assert {"name": "lan", "transport": "tcp", "address": f"127.0.0.1:{site.server.port}", "devices": ["rig"],
            "connected": True, "connects": 1}.items() <= bus.items()
    assert 0 < bus["requests"] <= len(site.device.requests) + 1
    site.device.fail_next(6)
    wait_for(lambda: site.daemon.get("/buses")["buses"][0]["exceptions"] > bus["exceptions"])

    site.config["buses"]["roof"] = {"rtu_over_tcp": f"127.0.0.1:{free_port()}"}
    assert site.daemon.reload(site.config)
    assert {bus["name"]: bus["transport"] for bus in site.daemon.get("/buses")["buses"]} == {
        "lan": "tcp", "roof": "rtu_over_tcp"}
