"""Scans through Modbus/TCP and RTU over TCP."""
import pytest
import yaml

from checking import plan
from commissioning import five_devices, found, requests_on, scan, scan_block
from doubles import Ccm43, RtuOverTcpServer, TcpServer, Volcano

ALL_FIVE = {1: "volcano-ec", 2: "nlii", 3: "ccm-43", 4: "ecl-comfort", 255: "h4f6"}


@pytest.fixture
def site(modgated, stack):
    def start(server, devices=None, **settings):
        stack.enter_context(server)
        key = "rtu_over_tcp" if isinstance(server, RtuOverTcpServer) else "tcp"
        buses = {"plant": {key: f"127.0.0.1:{server.port}", **settings}}
        return modgated({"buses": buses, "devices": devices or {}}), server, buses

    return start


def harm_to(server):
    """With no line settings to go by, a unit is asked for other devices' registers, and refuses them."""
    refusals = ("there is no ", "no application has ", ": no holding ", ": no input ",
                "function 4 is not supported")
    return [text for text in server.violations if not any(refusal in text for refusal in refusals)]


class AnyUnit(Volcano):
    def answers_to(self, unit, point_to_point):
        return True


@pytest.mark.parametrize("code", [0x0A, 0x0B])
def test_a_converters_refusal_is_no_unit(site, code):
    daemon, server, _ = site(TcpServer(five_devices(), unknown_unit=code))
    assert found(daemon) == ALL_FIVE
    assert {frame.data[6] for frame in requests_on(server)} - {248} == {*range(1, 248), 254, 255}
    assert harm_to(server) == []


def test_a_converter_is_given_its_time_to_refuse(site):
    daemon, server, _ = site(TcpServer([Volcano(60)], unknown_unit=0x0B), timeout="5s")
    server.fault = lambda request, reply: [(0.25 if reply[-1] == 0x0B else 0, reply)]
    assert found(daemon, units="55-61") == {60: "volcano-ec"}
    assert daemon.get("/buses")["buses"][0]["stray_frames"] == 0


def test_a_transparent_converter(site, tmp_path):
    daemon, server, buses = site(RtuOverTcpServer(five_devices()))
    block = scan_block(daemon, "--units", "1-20,255", "--timeout", "200ms")
    devices = yaml.safe_load(block)["devices"]
    assert {device["unit_id"]: device["profile"] for device in devices.values()} == ALL_FIVE
    assert "baud" not in block
    plan(tmp_path, yaml.safe_dump({"buses": buses}) + block)
    assert harm_to(server) == []
    assert "no serial port" in daemon.request("POST", "/buses/plant/scan", {"lines": "all"}).json["detail"]


@pytest.mark.parametrize("kind", [TcpServer, RtuOverTcpServer])
def test_absent_units_cost_no_connection_each(site, kind):
    daemon, server, _ = site(kind([]))
    assert found(daemon, units="40-79", timeout="10ms") == {}
    assert server.accepted < 10


def test_a_device_that_answers_every_id_is_listed_once(site):
    daemon, server, buses = site(TcpServer(AnyUnit()))
    [unit] = scan(daemon)["unit"]
    assert (unit["unit_id"], unit["profile"]) == (1, "volcano-ec")
    assert unit["note"] == "it answers to every unit id"
    assert daemon.reload({"buses": buses,
                          "devices": {"hall": {"profile": "volcano-ec", "bus": "plant", "unit_id": 9}}})
    [unit] = scan(daemon)["unit"]
    assert (unit["unit_id"], unit["device"]) == (9, "hall")


def test_a_slow_device_that_answers_every_id_keeps_its_pace(site):
    device = Ccm43()
    device.answers_to = lambda unit, point_to_point: True
    daemon, server, _ = site(TcpServer(device))
    assert found(daemon) == {1: "ccm-43"}
    assert server.violations == []


def test_equal_devices_behind_a_converter_are_not_taken_for_one(site):
    daemon, _, _ = site(TcpServer([Volcano(41), Volcano(42)], unknown_unit=0x0B))
    assert found(daemon, units="41-42") == {41: "volcano-ec", 42: "volcano-ec"}


def test_a_device_that_always_names_another_unit_gets_any_unit_id(site):
    daemon, server, buses = site(TcpServer(AnyUnit()))
    server.fault = lambda request, reply: [(0, reply[:6] + b"\0" + reply[7:])]
    devices = yaml.safe_load(scan_block(daemon, "--units", "40-50"))["devices"]
    assert daemon.reload({"buses": buses, "devices": devices})
    assert list(devices) == ["volcano-ec-40"]
    daemon.wait_reading("volcano-ec-40", "room_temperature", value=21.5)


def test_a_late_reply_under_the_next_transaction_is_not_that_units(site):
    daemon, server, _ = site(TcpServer([Volcano(41)]))
    held = []

    def pass_on_late(request, reply):
        if not held:
            held.append(reply)
            return []
        return [(0, request[:2] + held[0][2:])] if len(requests_on(server)) == 2 else None

    server.fault = pass_on_late
    assert found(daemon, units="41-60", timeout="200ms") == {41: "volcano-ec"}
