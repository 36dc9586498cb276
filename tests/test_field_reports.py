"""What the daemon tells its user about a device or a bus in trouble."""
import pytest

from doubles import Generic, SerialBus, TcpServer
from faults import METER, meter, start, stats, wait_error, watch_requests
from harness import wait_for


def lines_with(daemon, text):
    return [line for line in daemon.log.splitlines() if text in line]


def test_an_outage_is_one_line_down_and_one_up(modgated, stack):
    device = meter()
    bus = stack.enter_context(SerialBus(device))
    daemon = start(modgated, {"serial": bus.path})
    watch_requests(daemon, device)
    seen = len(lines_with(daemon, "m1"))

    device.silent = True
    last = daemon.wait_reading("m1", "near", quality="stale", value=42)
    daemon.wait_state("m1", "offline")
    probes = len(device.requests)
    wait_for(lambda: len(device.requests) >= probes + 2, what="probes")
    assert daemon.reading("m1", "near") == last
    device.silent = False
    watch_requests(daemon, device)

    down, up = lines_with(daemon, "m1")[seen:]
    assert "warning: m1 is offline: no reply from unit 1" in down
    assert "m1 is online again after" in up


@pytest.mark.parametrize("table, address", [("holding", 40069), ("input", 30069)])
def test_a_number_from_a_manual_is_sent_as_it_is_and_explained(modgated, stack, table, address):
    device = Generic(**{table: {68: 1, 200: 7}})
    server = stack.enter_context(TcpServer(device))
    profile = {"points": {"typo": {table: address}, "lacking": {table: 1000}, "right": {table: 200}}}
    daemon = start(modgated, {"tcp": f"127.0.0.1:{server.port}", "timeout": "10s"}, profile=profile)
    for point in ("typo", "lacking"):
        daemon.wait_reading("m1", point, quality="unsupported", value=None)
    daemon.wait_reading("m1", "right", value=7)
    assert address.to_bytes(2, "big") in [request.pdu[1:3] for request in device.requests]
    wait_for(lambda: lines_with(daemon, "(typo)") and lines_with(daemon, "(lacking)"))
    assert [line for line in lines_with(daemon, "4xxxx") if f"{table} {address} (typo)" not in line] == []
    assert "4xxxx notation" in lines_with(daemon, "(typo)")[0]


def test_the_hint_on_notation_is_the_devices_last_error(modgated, stack):
    server = stack.enter_context(TcpServer(Generic(holding={68: 1})))
    daemon = start(modgated, {"tcp": f"127.0.0.1:{server.port}", "timeout": "10s"},
                   profile={"points": {"typo": {"holding": 40069}}})
    wait_error(daemon, "holding 40069", "4xxxx notation")


def test_an_overloaded_bus_says_so_and_logs_it_once(modgated, stack):
    device = meter()
    device.holding[200] = 5
    server = stack.enter_context(TcpServer(device))
    profile = {**METER, "points": {**METER["points"], "curve": {"holding": 200, "poll": "setting"}}}
    daemon = start(modgated, {"tcp": f"127.0.0.1:{server.port}", "timeout": "30s"}, profile=profile,
                   setting_interval="1s")
    for setting in (6, 7):
        server.latency = 0.3
        wait_for(lambda: stats(daemon)["overloaded"], what="the overload")
        device.holding[200] = setting
        daemon.wait_reading("m1", "curve", value=setting)
        server.latency = 0
        wait_for(lambda: not stats(daemon)["overloaded"], what="the overload to end")
    assert stats(daemon)["missed_polls"] > 0
    assert len(lines_with(daemon, "bus b is overloaded")) == 1
