"""The rules of writing that hold for any device, judged by the frames that reach it."""
import struct
from concurrent.futures import Future, ThreadPoolExecutor

import pytest

from harness import TOKEN, wait_for
from rest_site import LARGEST_U64, assert_problem, make_device, start_site


@pytest.fixture
def site(modgated, stack):
    return start_site(modgated, stack)


def addresses_written(device):
    return [struct.unpack(">H", write.pdu[1:3])[0] for write in device.writes]


def test_values_are_rounded_encoded_and_read_back(site):
    for point, sent, address, word, held in [
        ("trim", 5.1, 11, 51, 5.1), ("trim", 9.7, 11, 97, 9.7), ("trim", 21.4, 11, 214, 21.4),
        ("trim", -1, 11, 0xFFF6, -1), ("setpoint", 21.7, 0, 215, 21.5), ("setpoint", 21.8, 0, 220, 22),
        ("mode", "comfort", 1, 2, "comfort"), ("boost", True, 2, 0x2041, True), ("stage", 1, 2, 0x1041, 1),
        ("start", "07:10", 5, 435, "07:15"), ("limit", 10, 6, 10, 10), ("limit", "off", 6, 9, "off"),
    ]:
        answer = site.daemon.put("rig", point, sent).json
        assert (answer.get("value"), answer.get("written")) == (held, True), answer
        assert site.device.holding[address] == word
        assert site.daemon.reading("rig", point)["value"] == held


def test_64_bit_numbers_keep_every_digit(site):
    assert site.daemon.put("rig", "preset", LARGEST_U64 - 1).json["value"] == LARGEST_U64 - 1
    assert [site.device.holding[address] for address in range(7, 11)] == [0xFFFF, 0xFFFF, 0xFFFF, 0xFFFE]
    points = site.daemon.patch("rig", {"start": "01:30", "trim": -2.5, "preset": 2**53 + 1}).json["points"]
    assert [point["value"] for point in points.values()] == ["01:30", -2.5, 2**53 + 1]


def test_a_refused_request_sends_no_write(site):
    put, patch = site.daemon.put, site.daemon.patch
    assert_problem(put("rig", "setpoint", 41), 422, "invalid_value", "5", "40")
    assert_problem(put("rig", "mode", "turbo"), 422, "invalid_value", "comfort")
    assert_problem(put("rig", "mode", "manual"), 422, "invalid_value", "choose it at the panel")
    assert_problem(put("rig", "low", 16), 422, "invalid_value", "high")
    for point, value in [("display", 70000), ("display", -1), ("preset", 2**64), ("setpoint", "warm"),
                         ("setpoint", True), ("setpoint", None), ("setpoint", [21]), ("mode", "x" * 300)]:
        assert_problem(put("rig", point, value), 422, "invalid_value")
    assert_problem(put("rig", "temperature", 20), 403, "read_only")
    assert_problem(put("rig", "speed", 1), 409, "wrong_state", "start the pump first")
    assert_problem(put("rig", "valve", 1), 409, "confirmation_required", "forces the valve")
    assert_problem(patch("rig", {"trim": 1, "setpont": 20}), 404, "not_found", '"setpoint"')
    reply = patch("rig", {"trim": 1, "setpoint": 99})
    assert_problem(reply, 422, "invalid_value")
    assert (reply.json["point"], reply.json["written"]) == ("setpoint", [])
    assert site.device.writes == []


def test_a_malformed_body_sends_no_write(site):
    for body in ["", "21.5", "{}", '{"value": 21,5}', '{"value": 1, "value": 2}', '{"value": 1e999}',
                 '{"value": 1, "dryrun": true}', '{"value": 1, "confirm": "yes"}', '{"values": {"trim": 1}}',
                 '{"value": "a\\u0000"}', b'{"value": "\xff"}', b'{"value": 1\0}', "[" * 60000]:
        assert_problem(site.daemon.request("PUT", "/devices/rig/points/trim", body), 400, "bad_request",
                       "value")
    for body in ['{"values": {}}', '{"values": [1]}', '{"values": {"trim": 1, "trim": 2}}']:
        assert_problem(site.daemon.request("PATCH", "/devices/rig", body), 400, "bad_request")
    assert_problem(site.daemon.request("PUT", "/devices/rig/points/trim?dry_run=true", {"value": 1}),
                   400, "bad_request", "body")
    assert site.device.writes == []


def test_only_what_the_configuration_allows_is_written(modgated, stack):
    site = start_site(modgated, stack, writable=False)
    assert_problem(site.daemon.put("rig", "trim", 1), 403, "read_only", "writable")
    site.config["devices"]["rig"]["writable"] = ["trim"]
    assert site.daemon.reload(site.config)
    site.daemon.wait_state("rig")
    assert_problem(site.daemon.patch("rig", {"trim": 1, "mode": "comfort"}), 403, "read_only")
    assert site.device.writes == []
    assert site.daemon.put("rig", "trim", 1).status == 200


def test_checks_use_fresh_values(modgated, stack):
    site = start_site(modgated, stack, interval="1h")
    site.device.holding[4], site.device.holding[2], site.device.coils[1] = 100, 0x0180, 1
    assert site.daemon.put("rig", "low", 90).status == 200
    assert_problem(site.daemon.put("rig", "setpoint", 21), 422, "invalid_value", "41", "104")
    assert site.daemon.put("rig", "boost", True).status == 200
    assert site.device.holding[2] == 0x01C0


def test_a_dry_run_checks_and_sends_nothing(site):
    assert site.daemon.put("rig", "setpoint", 25, dry_run=True).json["written"] is False
    assert site.daemon.patch("rig", {"low": 50, "high": 60}, dry_run=True).status == 200
    assert_problem(site.daemon.put("rig", "low", 50, dry_run=True), 422, "invalid_value")
    assert site.device.writes == []


def test_a_patch_keeps_every_state_legal(site):
    states, write = [], site.device.write

    def watched_write(*arguments):
        write(*arguments)
        states.append((site.device.holding[3], site.device.holding[4]))

    site.device.write = watched_write
    for values in [{"low": 50, "high": 60}, {"high": 7, "low": 1}]:
        assert site.daemon.patch("rig", values).status == 200
        assert states[-1] == (values["low"], values["high"])
    assert all(high - low >= 5 for low, high in states)
    assert site.daemon.patch("rig", {"speed": 3, "pump": True}).status == 200
    assert addresses_written(site.device)[-2:] == [0, 13]


def test_a_patch_that_fails_midway_says_what_was_written(site):
    site.device.fail_next(0x21, function=6)
    site.device.fail_next(0x21, function=16)
    reply = site.daemon.patch("rig", {"speed": 3, "pump": True})
    assert_problem(reply, 502, "device_refused", "the burner is cleaning itself")
    assert {"exception": 0x21, "point": "speed", "written": ["pump"]}.items() <= reply.json.items()


def test_a_write_that_does_not_take_is_not_applied(modgated, stack):
    site = start_site(modgated, stack, make_device(write_delay=None))
    assert_problem(site.daemon.put("rig", "setpoint", 25), 409, "not_applied")
    assert site.daemon.reading("rig", "setpoint")["value"] == 21


def test_a_slow_write_is_read_back_after_its_delay_while_polling_goes_on(modgated, stack):
    site = start_site(modgated, stack, make_device(write_delay=1.5))
    with ThreadPoolExecutor() as pool:
        write = pool.submit(site.daemon.put, "rig", "late", 4)
        sent_at = wait_for(lambda: site.device.writes)[0].time
        assert write.result().json["value"] == 4
    polls = [request.time for request in site.device.requests if request.pdu[0] == 4]
    assert any(sent_at < time < sent_at + 2 for time in polls)


def lose_replies_to_writes(request, reply):
    return [] if request[7] in (5, 6, 15, 16) else None


def test_after_a_lost_reply_the_outcome_is_read_back(site):
    site.server.fault = lose_replies_to_writes
    assert site.daemon.put("rig", "setpoint", 25).json["value"] == 25
    assert addresses_written(site.device) == [0]


def test_a_command_is_never_sent_twice(site):
    site.server.fault = lose_replies_to_writes
    assert_problem(site.daemon.put("rig", "restart", True), 504, "no_reply")
    assert addresses_written(site.device) == [40]


def test_nothing_is_sent_to_a_device_that_is_away(site):
    site.server.stop()
    site.daemon.wait_state("rig", "offline")
    assert_problem(site.daemon.put("rig", "setpoint", 25), 503, "unavailable")
    site.server.start()
    site.daemon.wait_state("rig")
    assert site.device.writes == []


def test_a_value_that_is_held_is_not_written_again_unless_that_wears_nothing(site):
    for _ in range(2):
        assert site.daemon.put("rig", "setpoint", 21).json["written"] is False
        assert site.daemon.put("rig", "display", 0).json["written"] is True
        assert site.daemon.put("rig", "restart", True).json["written"] is True
    assert addresses_written(site.device) == [12, 40, 12, 40]
    assert site.device.holding[40] == 170


def test_each_stored_point_has_a_write_budget(site):
    for value in range(1, 31):
        assert site.daemon.put("rig", "trim", value).status == 200
    reply = site.daemon.put("rig", "trim", 31)
    assert_problem(reply, 429, "write_budget")
    assert 0 < int(reply.headers["Retry-After"]) == reply.json["retry_after"] <= 300
    assert len(site.device.writes) == 30
    assert site.daemon.put("rig", "trim", 30).status == site.daemon.put("rig", "setpoint", 25).status == 200
    assert all(site.daemon.put("rig", "display", value).status == 200 for value in range(35))


def test_a_confirmed_change_of_address_says_what_to_configure(site):
    assert_problem(site.daemon.put("rig", "address", 9), 409, "confirmation_required")
    assert "unit_id: 9" in site.daemon.put("rig", "address", 9, confirm=True).json["note"]


def test_each_write_leaves_one_log_line_without_the_token(site):
    site.daemon.put("rig", "setpoint", 25.5)
    [line] = wait_for(lambda: [line for line in site.daemon.log.splitlines() if "setpoint" in line])
    assert all(word in line for word in ("http 127.0.0.1", "rig", "21.0", "25.5"))
    assert TOKEN not in site.daemon.log


def test_a_stream_of_writes_does_not_starve_polling(site):
    site.server.latency = 0.005
    site.device.input[0] = 0

    def write_until_polled():
        for value in range(2000):
            assert site.daemon.put("rig", "display", value).status == 200
            if value == 5:
                site.device.input[0] = 123
            if site.daemon.reading("rig", "temperature")["value"] == 12.3:
                return True

    with ThreadPoolExecutor(8) as pool:
        assert all([writer.result() for writer in [pool.submit(write_until_polled) for _ in range(8)]])


def test_a_full_queue_of_writes_refuses_at_once(modgated, stack):
    site = start_site(modgated, stack, timeout="30s")
    with ThreadPoolExecutor(70) as pool:
        with site.device.lock:
            writes = [pool.submit(site.daemon.put, "rig", "display", value) for value in range(70)]
            wait_for(lambda: sum(write.done() for write in writes) >= 6, what="the refusals")
            for refused in filter(Future.done, writes):
                assert_problem(refused.result(), 503, "unavailable", "64")
        assert [write.result().status for write in writes].count(200) == len(site.device.writes) == 64
    site.daemon.assert_within_caps()


def test_a_write_in_flight_is_finished_and_answered_at_shutdown(site):
    with ThreadPoolExecutor() as pool:
        write = pool.submit(site.daemon.put, "rig", "late", 4)
        wait_for(lambda: site.device.writes)
        site.daemon.stop()
        assert write.result().json["value"] == 4
