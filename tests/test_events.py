"""Server-Sent Events."""
import itertools
from pathlib import Path

import pytest

from doubles import Generic, TcpServer
from harness import PATIENCE, wait_for
from rest_site import EventStream, assert_problem, start_site

NAMES = [f"{'long_name_' * 5}{number}" for number in range(120)]


def test_the_current_readings_come_first_and_then_only_changes(modgated, stack):
    site = start_site(modgated, stack)
    with EventStream(site.daemon) as events:
        first = events.until("synced")
        assert first[:2] == [("added", {"device": "rig"}), ("state", {"device": "rig", "state": "online"})]
        readings = {data["point"]: data for event, data in first if event == "reading"}
        assert list(readings) == list(site.daemon.get("/devices/rig")["points"])
        assert {"value": 30.2, "unit": "°C", "quality": "good"}.items() <= readings["temperature"].items()

        site.device.input[0] = 0xFFFB
        changes = events.until("reading", point="temperature", value=-0.5)
        assert [data["point"] for event, data in changes if event] == ["temperature"]
        site.server.stop()
        events.until("state", state="offline")


def test_one_device_can_be_followed_through_reloads(modgated, stack):
    site = start_site(modgated, stack)
    assert_problem(site.daemon.request("GET", "/events?device=rog"), 404, "not_found", '"rig"')
    with EventStream(site.daemon) as everything, EventStream(site.daemon, "?device=rig") as narrowed:
        site.config["devices"]["other"] = {"profile": "rig", "bus": "lan", "unit_id": 2}
        assert site.daemon.reload(site.config)
        everything.until("added", device="other")
        del site.config["devices"]["rig"]
        assert site.daemon.reload(site.config)
        assert {data.get("device") for event, data in narrowed.until("removed") if event} == {"rig", None}


def test_a_quiet_stream_has_heartbeats_and_ends_cleanly_at_shutdown(modgated):
    daemon = modgated({})
    with EventStream(daemon) as events:
        assert events.until(None) == [("synced", {}), (None, "heartbeat")]
        daemon.stop()
        assert events.response.read().strip() == b""


@pytest.fixture
def meter(modgated, stack):
    """A daemon, and a function that sets all of its device's many points."""
    device = Generic(input=dict.fromkeys(range(len(NAMES)), 0))
    server = stack.enter_context(TcpServer([device]))
    daemon = modgated({"buses": {"lan": {"tcp": f"127.0.0.1:{server.port}", "timeout": "30s"}},
                       "devices": {"meter": {"profile": "meter", "bus": "lan", "interval": "20ms"}}},
                      {"meter": {"points": {name: {"input": number} for number, name in enumerate(NAMES)}}})
    daemon.wait_state("meter")

    def set_all(value):
        with device.lock:
            device.input.update(dict.fromkeys(device.input, value))

    return daemon, set_all


def test_a_client_that_falls_behind_gets_the_latest_values_and_no_backlog(meter):
    daemon, set_all = meter
    rounds = 100
    with EventStream(daemon) as behind, EventStream(daemon) as keeping_up:
        for value in range(1, rounds + 1):
            set_all(value)
            keeping_up.until("reading", point=NAMES[-1], value=value)
        seen = behind.until("reading", point=NAMES[-1], value=rounds)
    assert len(seen) < rounds * len(NAMES) / 4


def test_a_client_that_stops_reading_is_dropped(meter):
    daemon, set_all = meter
    values = itertools.count()
    with EventStream(daemon) as events:
        # The client would see the end only behind what it has not read, so the kernel is asked.
        established = f"{daemon.port:04X} 0100007F:{events.connection.sock.getsockname()[1]:04X} 01 "

        def is_dropped():
            set_all(next(values))
            return established not in Path("/proc/net/tcp").read_text()

        assert not is_dropped()
        wait_for(is_dropped, timeout=2 * PATIENCE)
