"""The daemon on a host whose wall clock is faked: jumps, and `clock_sync`."""
import time
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from broker import BOILER, Broker, boiler_site
from doubles import Ecl, H4f6, SerialBus, Volcano
from harness import PATIENCE, wait_for
from preload import HostClock
from rest_site import EventStream

DAY = 86400
INTERVAL = 0.1
ZONE = "Europe/Copenhagen"


@pytest.fixture
def host(tmp_path):
    return HostClock(tmp_path)


def moment_of(reading):
    return datetime.fromisoformat(reading["time"]).timestamp()


@pytest.mark.parametrize("jump", [DAY, -DAY])
def test_a_jump_of_a_day_changes_only_the_labels(modgated, stack, tmp_path, host, jump):
    broker = stack.enter_context(Broker(tmp_path))
    boiler, config = boiler_site(stack, {"broker": broker.address})
    config["devices"]["boiler"] |= {"timeout": "30s", "points": {"*": "1h", "flow": f"{INTERVAL}s"}}
    daemon = modgated({**config, "history": {"retention": "30d"}}, {"boiler": BOILER}, host.env)
    watcher = broker.watch()
    for point in BOILER["points"]:
        daemon.wait_reading("boiler", point)
    watcher.wait_json("modgate/test/devices/boiler/points/flow", value=21.5)

    with EventStream(daemon) as events:
        events.until("synced")
        began, seen = time.monotonic(), len(boiler.requests)
        host.set(jump)
        wait_for(lambda: len(boiler.requests) >= seen + 10, what="polling to go on")
        changed_at = time.time() + jump
        boiler.input[0] = 302
        changes = [data for event, data in events.until("reading", value=30.2) if event]
    requests = boiler.requests[seen:]
    assert len(requests) <= (time.monotonic() - began) / INTERVAL + 3, "the day was made up for"
    assert {request.pdu for request in requests} == {requests[0].pdu}, "the hourly points fell due"
    assert len(changes) == 1, "something went stale"
    assert changed_at - 0.001 <= moment_of(changes[0]) <= time.time() + jump
    assert daemon.get("/buses")["buses"][0]["missed_polls"] < 10 * PATIENCE / INTERVAL

    watcher.wait_json("modgate/test/devices/boiler/points/flow", value=30.2)
    assert watcher.texts("modgate/test/status") == ["online"]
    now = int(time.time())
    route = f"/devices/boiler/points/flow/history?from={now - 2 * DAY}&to={now + 2 * DAY}"
    wait_for(lambda: 30.2 in [sample["value"] for sample in daemon.get(route)["samples"]], what="the history")
    assert daemon.put("boiler", "setpoint", 55).json["value"] == 55


@pytest.mark.parametrize("profile, kind", [("volcano-ec", Volcano), ("h4f6", H4f6), ("ecl-comfort", Ecl)])
def test_clock_sync_sets_local_time_once_the_host_is_synchronised(modgated, stack, host, profile, kind):
    double = kind()
    double.clock_runs = True
    bus = stack.enter_context(SerialBus([double]))
    # In summer time, and shortly before the half minute at which the daemon looks again.
    start = datetime(2031, 7, 15, 13, 45, 22, tzinfo=ZoneInfo(ZONE))
    host.set(start.timestamp() - time.time(), synchronised=False)
    config = {"buses": {"line": {"serial": bus.path, "timeout": "10s"}},
              "devices": {"unit": {"profile": profile, "bus": "line", "unit_id": double.unit_id,
                                   "clock_sync": True, "points": {"*": "off", "clock": "100ms"}}}}
    daemon = modgated(config, env={**host.env, "TZ": ZONE})

    def await_polls():
        goal = len(double.requests) + 10
        wait_for(lambda: len(double.requests) >= goal, what="polls")

    await_polls()
    assert double.writes == []

    host.set(host.ahead)
    wait_for(lambda: "write by clock_sync" in daemon.log, timeout=2 * PATIENCE, what="the clock to be set")
    await_polls()
    local = datetime.fromtimestamp(time.time() + host.ahead, ZoneInfo(ZONE)).replace(tzinfo=None)
    # A clock without seconds stands for the middle of its minute.
    shown = double.clock + timedelta(seconds=0 if "second" in double.clock_fields else 30)
    assert abs(shown - local) < timedelta(seconds=90)
    assert daemon.put("unit", "clock", "now").json["code"] == "read_only"

    daemon.stop()
    writes = len(double.writes)
    daemon.start()
    await_polls()
    assert len(double.writes) == writes, "a clock that is right was set again"
    assert bus.violations == []
