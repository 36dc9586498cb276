"""Server-Sent Events."""
from doubles import Generic, TcpServer
from rest_site import EventStream, assert_problem, start_site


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


def test_a_client_that_falls_behind_gets_the_latest_values_and_no_backlog(modgated, stack):
    names = [f"{'long_name_' * 5}{number}" for number in range(120)]
    device = Generic(input=dict.fromkeys(range(120), 0))
    server = stack.enter_context(TcpServer([device]))
    daemon = modgated({"buses": {"lan": {"tcp": f"127.0.0.1:{server.port}"}},
                       "devices": {"meter": {"profile": "meter", "bus": "lan", "interval": "10ms"}}},
                      {"meter": {"points": {name: {"input": number} for number, name in enumerate(names)}}})
    rounds = 100
    with EventStream(daemon) as behind, EventStream(daemon) as keeping_up:
        for value in range(1, rounds + 1):
            with device.lock:
                device.input.update(dict.fromkeys(range(120), value))
            keeping_up.until("reading", point=names[-1], value=value)
        seen = behind.until("reading", point=names[-1], value=rounds)
    assert len(seen) < rounds * len(names) / 4
