"""modgatectl's everyday commands, against the real daemon."""
import json
import re

import pytest

from ctl import Background, ctl, on_terminal, rows, run
from doubles import Generic, TcpServer
from harness import program
from rest_site import LARGEST_U64, start_site


@pytest.fixture
def site(modgated, stack):
    return start_site(modgated, stack)


def test_help_and_version():
    assert re.fullmatch(r"modgatectl \d+\.\d+\.\d+\n", run([program("modgatectl"), "--version"]).stdout)
    assert "restore DEVICE FILE" in run([program("modgatectl"), "--help"]).stdout
    assert "--dry-run" in run([program("modgatectl"), "set", "--help"]).stdout


def test_mistakes_are_explained_and_write_nothing(site):
    for words, code, advice in [
        ([], 64, "name a command"),
        (["stauts"], 64, 'did you mean "status"?'),
        (["get"], 64, "get DEVICE [GLOB...]"),
        (["status", "rig"], 64, "too many"),
        (["status", "--url"], 64, "needs its URL"),
        (["set", "rig", "trim=1", "--dryrun"], 64, "did you mean --dry-run?"),
        (["set", "rig", "valve=1", "--conf"], 64, "no option --conf"),
        (["set", "rig", "valve=1", "--confirm=no"], 64, "takes no value"),
        (["set", "rig", "trim", "=", "1"], 64, "POINT=VALUE"),
        (["set", "rig", "trim=1", "trim=2"], 64, "twice"),
        (["set", "rig", "mode=\udcff"], 64, "UTF-8"),
        (["get", "rgi"], 5, 'did you mean "rig"?'),
        (["watch", "rgi"], 5, 'did you mean "rig"?'),
        (["get", "rig", "mode", "setpiont"], 5, 'did you mean "setpoint"?'),
        (["watch", "rig", "setpiont"], 5, 'did you mean "setpoint"?'),
        (["set", "rig", "setpiont=20"], 5, 'did you mean "setpoint"?'),
        (["get", "rig", "x*"], 5, 'no point "x*"'),
        (["set", "rig", "trim=1", "setpoint=99"], 6, "40"),
        (["set", "rig", "setpoint=21,5"], 6, "not a number"),
        (["set", "rig", "temperature=1"], 6, "read-only"),
        (["set", "rig", "valve=1"], 6, "with --confirm"),
    ]:
        done = ctl(site.daemon, *words, code=code)
        assert advice in done.stderr and not done.stdout, words
    assert site.device.writes == []


def test_status_shows_devices_buses_and_errors(site):
    shown = rows(ctl(site.daemon, "status", "--check").stdout)
    assert shown[0][0].startswith("test: 1 of 1 devices online")
    assert shown[2][:5] == ["rig", "rig", "lan", "1", "online"]
    assert shown[4][:3] == ["lan", f"127.0.0.1:{site.server.port}", "open"]
    site.server.stop()
    site.daemon.wait_state("rig", "offline")
    assert "offline" in ctl(site.daemon, "status").stdout
    checked = ctl(site.daemon, "status", "--check", code=2)
    assert re.search(r"LAST ERROR\nrig .*(connect|refused)", checked.stdout)
    status = json.loads(ctl(site.daemon, "--json", "status").stdout)
    assert (status["status"], status["devices"][0]["state"]) == ("degraded", "offline")
    assert status["buses"][0]["name"] == "lan"


def test_get_keeps_the_digits_and_aligns_the_columns(site):
    assert ctl(site.daemon, "get", "rig", "setpoint", "e*", "mode", "visits").stdout == (
        "POINT                    VALUE  UNIT  QUALITY\n"
        "energy    18446744073709551615  Wh\n"
        "visits                       -        pending\n"
        "setpoint                  21.0  °C\n"
        "mode                       eco\n")
    text = ctl(site.daemon, "get", "rig", "--json").stdout
    assert '"value":21.0,' in text and json.loads(text)["points"]["energy"]["value"] == LARGEST_U64


def test_a_fresh_get_asks_the_device(site):
    assert rows(ctl(site.daemon, "get", "rig", "hours").stdout)[1][1] == "-"
    assert rows(ctl(site.daemon, "get", "--fresh", "rig", "hours").stdout)[1][1] == "7"


def test_an_offline_device_is_not_taken_for_a_live_one(site):
    site.server.stop()
    site.daemon.wait_reading("rig", "setpoint", quality="stale")
    site.daemon.wait_state("rig", "offline")
    done = ctl(site.daemon, "get", "rig", "setpoint", code=7)
    assert rows(done.stdout)[1][3].startswith("stale, read 20") and "rig is offline" in done.stderr
    done = ctl(site.daemon, "set", "rig", "trim=1", "--json", code=7)
    assert json.loads(done.stdout)["code"] == "unavailable"


def test_set_shows_what_the_device_holds(site):
    done = ctl(site.daemon, "set", "rig", "setpoint=22.4", "mode=eco", "pump=true", "start=07:15",
               "trim=-0.5", f"preset={LARGEST_U64 - 1}")
    assert rows(done.stdout)[1:] == [
        ["setpoint", "22.5", "°C", "written"], ["mode", "eco", "already set"], ["pump", "true", "written"],
        ["start", "07:15", "written"], ["trim", "-0.5", "written"],
        ["preset", str(LARGEST_U64 - 1), "written"]]
    assert [site.device.holding[at] for at in (0, 5, 10, 11)] == [225, 435, 0xFFFE, 0xFFFB]
    answer = json.loads(ctl(site.daemon, "--json", "set", "rig", "valve=3", "--confirm").stdout)
    assert answer["points"]["valve"]["written"] and site.device.holding[14] == 3


def test_a_dry_run_writes_nothing(site):
    done = ctl(site.daemon, "set", "rig", "setpoint=22.4", "--dry-run")
    assert rows(done.stdout)[1] == ["setpoint", "22.5", "°C", "allowed, not written"]
    assert site.device.writes == []


def test_a_write_that_fails_halfway_says_what_was_written(site):
    del site.device.holding[40]
    assert "trim was written" in ctl(site.daemon, "set", "rig", "trim=1", "restart=true", code=6).stderr


def test_a_write_whose_daemon_dies_has_an_unknown_outcome(site):
    site.device.write_delay = None
    with Background(site.daemon, "set", "rig", "late=1") as command:
        site.server.fault = lambda request, reply: site.daemon.process.kill() if site.device.writes else None
        assert command.process.wait(60) == 8 and "unknown" in command.text
    site.server.fault = None
    site.daemon.kill()


def test_watch_follows_changes_and_outlasts_a_restart(site):
    with Background(site.daemon, "watch", "rig", "temp*") as watch:
        watch.wait_for(r"\d\d:\d\d:\d\d  rig  temperature +30\.2 °C\n")
        site.device.holding[0], site.device.input[0] = 300, 310
        watch.wait_for(r"31\.0 °C\n")
        site.device.input[0] = 0x8000
        watch.wait_for(r"- °C  fault\n")
        site.daemon.stop()
        watch.wait_for("waiting for it to return")
        site.device.input[0] = 50
        site.daemon.start()
        watch.wait_for(r" 5\.0 °C\n")
        site.server.stop()
        watch.wait_for("rig  is offline")
        assert watch.interrupt() == 0 and "setpoint" not in watch.text


def test_watch_prints_json_lines(site):
    with Background(site.daemon, "watch", "--json") as watch:
        watch.wait_for("synced")
        assert watch.interrupt() == 0
    events = [json.loads(line) for line in watch.text.splitlines()]
    energy = [(event["event"], event["value"]) for event in events if event.get("point") == "energy"]
    assert energy == [("reading", LARGEST_U64)]


def test_unlock_reset_needs_confirmation(site):
    site.config["devices"]["cooling"] = {"profile": "ccm-43", "bus": "lan", "unit_id": 2, "writable": True,
                                         "unlock": {"serial_number": "1234", "password": "5678"}}
    assert site.daemon.reload(site.config)
    assert "with --confirm" in ctl(site.daemon, "unlock-reset", "cooling", code=6).stderr
    assert ctl(site.daemon, "unlock-reset", "cooling", "--confirm").stdout.startswith("cooling: ")


def test_colour_is_for_terminals_that_want_it(site):
    assert "\x1b[32monline\x1b[0m" in on_terminal(site.daemon, "status")
    assert "\x1b" not in on_terminal(site.daemon, "status", env={"NO_COLOR": "1"})
    assert "\x1b" not in on_terminal(site.daemon, "status", env={"TERM": "dumb"})
    assert "\x1b" not in ctl(site.daemon, "status").stdout


def test_text_stays_text_and_wide_characters_line_up(modgated, stack):
    server = stack.enter_context(TcpServer([Generic(holding={0: 0x1B5B, 1: 0x324A, 2: 1, 3: 2})]))
    profile = r"""
        title: Odd texts
        points:
          name: {holding: 0, type: string, count: 2}
          wide: {holding: 2, unit: 立方米, poll: demand}
          turned: {holding: 3, unit: "a\u202Eb", poll: demand}
    """
    daemon = modgated({"buses": {"lan": {"tcp": f"127.0.0.1:{server.port}"}},
                       "devices": {"odd": {"profile": "odd", "bus": "lan"}}}, {"odd": profile})
    daemon.wait_reading("odd", "name")
    lines = ctl(daemon, "get", "odd", env={"LC_ALL": "C"}).stdout.splitlines()
    assert lines[2:] == ["wide        -  立方米  pending", "turned      -  a\ufffdb     pending"]
    assert lines[1].endswith("[2J") and lines[1].isprintable()
    for flags in ([], ["--json"]):
        done = ctl(daemon, *flags, "get", "odd", "\x1b]0;x\x07\x9b", code=5)
        assert (done.stdout + done.stderr).replace("\n", "").isprintable()


def test_output_that_is_lost_is_a_failure(site):
    with open("/dev/full", "w") as full:
        assert "incomplete" in ctl(site.daemon, "backup", "rig", stdout=full, code=1).stderr
