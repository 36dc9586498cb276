"""What goes wrong on a serial line, through the real daemon."""
import fcntl
import os

import pytest

from doubles import Generic, RtuOverTcpServer, SerialBus, wire
from faults import (LINE, METER, Once, meter, start, stats, values_are_right, wait_error, watch_requests,
                    watch_until)
from harness import wait_for


@pytest.fixture(params=["serial", "rtu_over_tcp"])
def line(request, stack):
    """A meter on a pty or behind a transparent converter: the transport, and the bus's configuration."""
    if request.param == "serial":
        bus = stack.enter_context(SerialBus(meter()))
        return bus, {"serial": bus.path}
    server = stack.enter_context(RtuOverTcpServer(meter()))
    return server, {"rtu_over_tcp": f"{server.host}:{server.port}"}


def echoing(request, reply):
    return [(0, request), (0.005, reply)]


def test_a_late_reply_is_not_taken_for_the_next_register(modgated, line):
    transport, bus = line
    daemon = start(modgated, bus, retries=0)
    watch_until(daemon, lambda: True)
    transport.fault = Once(lambda reply: [(1.3, reply)])
    watch_until(daemon, lambda: stats(daemon)["stray_frames"] >= 1)
    watch_requests(daemon, transport.devices[0])
    assert "a longer `timeout`" in daemon.log


def test_a_device_slower_than_its_time_out_is_explained(modgated, line):
    transport, bus = line
    transport.latency = 1.3
    daemon = start(modgated, bus)
    wait_error(daemon, "came late", "raise `timeout`")
    assert not values_are_right(daemon)


def test_a_configured_echo_is_consumed(modgated, line):
    transport, bus = line
    transport.fault = echoing
    daemon = start(modgated, {**bus, "echo": True}, writable=True)
    watch_requests(daemon, transport.devices[0])
    assert daemon.put("m1", "near", 43).json["value"] == 43
    assert stats(daemon)["junk_bytes"] == 0


def test_an_unexpected_echo_names_the_option(modgated, line):
    transport, bus = line
    transport.fault = echoing
    wait_error(start(modgated, bus), "set `echo: true`")


@pytest.mark.parametrize("echo", [False, True])
def test_the_echo_of_a_write_is_no_success(modgated, stack, echo):
    bus = stack.enter_context(SerialBus([], echo=True))
    profile = {"title": "Relay", "protocol": {"functions": [6]},
               "points": {"pulse": {"holding": 0, "access": "command"}}}
    daemon = start(modgated, {"serial": bus.path, "echo": echo}, profile=profile, writable=True)
    reply = daemon.put("m1", "pulse", 1)
    assert reply.status in (503, 504)
    assert echo or "echo: true" in reply.json["detail"]


@pytest.mark.parametrize("junk", [b"\x00", b"\xff"])
def test_junk_before_a_reply_is_skipped_and_counted(modgated, line, junk):
    transport, bus = line
    transport.fault = lambda request, reply: [(0, junk + reply)]
    daemon = start(modgated, bus)
    watch_until(daemon, lambda: stats(daemon)["junk_bytes"] >= 4)


def test_a_long_reply_in_pieces_is_read_whole(modgated, stack):
    bus = stack.enter_context(SerialBus(Generic(holding={at: 1000 + at for at in range(32)})))
    bus.fault = lambda request, reply: [(0, reply[:23]), (0.016, reply[23:46]), (0.016, reply[46:])]
    profile = {"title": "Wide", "line": LINE, "points": {f"p{at}": {"holding": at} for at in range(32)}}
    daemon = start(modgated, {"serial": bus.path, "timeout": "10s"}, profile=profile)
    daemon.wait_reading("m1", "p31", value=1031)
    assert [len(frame.data) for frame in bus.frames if frame.direction == "reply"][:3] == [23, 23, 23]
    assert stats(daemon)["bad_frames"] == 0


@pytest.mark.parametrize("spoil", [
    lambda reply: [(0, reply[:4] + bytes([reply[4] ^ 1]) + reply[5:])],
    lambda reply: [(0, wire.rtu(2, b"\x03\x02\x00\x63"))],
    lambda reply: [(0, reply[:-1])],
    lambda reply: [(0, wire.rtu(1, b"\x04\x02\x00\x63"))],
], ids=["flipped bit", "other unit", "cut short", "other function"])
def test_a_bad_reply_is_dropped_and_retried(modgated, line, spoil):
    transport, bus = line
    transport.fault = Once(spoil)
    daemon = start(modgated, bus, interval="1h")
    watch_until(daemon, lambda: stats(daemon)["bad_frames"] == 1)


def test_an_unplugged_adapter_is_reopened(modgated, stack):
    bus = stack.enter_context(SerialBus(meter()))
    daemon = start(modgated, {"serial": bus.path})
    for _ in range(2):
        watch_until(daemon, lambda: stats(daemon)["connected"])
        terminal = os.readlink(bus.path)
        bus.unplug()
        daemon.wait_reading("m1", "near", quality="stale", value=42)
        descriptors = f"/proc/{daemon.process.pid}/fd"
        assert not [name for name in os.listdir(descriptors)
                    if os.path.realpath(f"{descriptors}/{name}").split()[0] == terminal]
        bus.replug()
    watch_requests(daemon, bus.devices[0])


def test_a_port_that_is_missing_at_start_is_awaited(modgated, stack, tmp_path):
    daemon = start(modgated, {"serial": str(tmp_path / "tty")})
    wait_error(daemon, str(tmp_path / "tty"), "does not exist")
    stack.enter_context(SerialBus(meter(), path=tmp_path / "tty"))
    watch_until(daemon, lambda: "does not exist" in daemon.log)


def test_a_port_that_is_held_is_awaited(modgated, stack):
    bus = stack.enter_context(SerialBus(meter()))
    holder = os.open(bus.path, os.O_RDWR | os.O_NOCTTY)
    try:
        fcntl.flock(holder, fcntl.LOCK_EX)
        daemon = start(modgated, {"serial": bus.path})
        wait_error(daemon, "in use by another process")
        assert bus.frames == []
    finally:
        os.close(holder)
    watch_requests(daemon, bus.devices[0])


def test_writes_keep_the_silence_after_another_devices_reply(modgated, stack):
    plain, slow = meter(1), meter(2)
    slow.silence = 0.02
    bus = stack.enter_context(SerialBus([plain, slow]))
    device = {"bus": "b", "interval": "0", "writable": True}
    slow_profile = {**METER, "protocol": {"read_gaps": False, "silence": "20ms"}}
    daemon = modgated({"buses": {"b": {"serial": bus.path, "timeout": "10s"}},
                       "devices": {"m1": {**device, "profile": "plain", "unit_id": 1},
                                   "m2": {**device, "profile": "slow", "unit_id": 2}}},
                      {"plain": METER, "slow": slow_profile})
    for value in range(10):
        for name in ("m1", "m2"):
            assert daemon.put(name, "near", value).status == 200
    assert len(plain.writes) == len(slow.writes) == 10
    assert bus.violations == []


def test_a_silent_unit_costs_one_probe_and_comes_back(modgated, stack):
    addresses = range(0, 200, 10)
    units = [Generic(unit, holding=dict.fromkeys(addresses, unit)) for unit in range(1, 9)]
    dead = units[-1]
    dead.silent = True
    bus = stack.enter_context(SerialBus(units))
    profile = {**METER, "points": {f"p{at}": {"holding": at} for at in addresses}}
    daemon = start(modgated, {"serial": bus.path, "timeout": "500ms"}, range(1, 9), profile, interval="0")
    daemon.wait_state("m8", "offline")
    probes, served = len(dead.requests), len(units[0].requests)
    rounds = 5
    wait_for(lambda: len(units[0].requests) >= served + rounds * len(addresses), timeout=180)
    assert len(dead.requests) - probes < 3 * rounds  # and not 20 a round
    dead.silent = False
    daemon.wait_reading("m8", "p190", value=8)
