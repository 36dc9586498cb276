"""The history's route, and the daemon's file through kills, damage and a full disk."""
import contextlib
import csv
import io
import resource
import sqlite3
from datetime import datetime, timezone

import pytest

from doubles import Generic, TcpServer
from harness import wait_for

FORMULA = '=1+1;@x,"y"'
PROFILE = {"points": {
    "flow": {"input": 0, "type": "i16", "scale": 0.1, "unit": "°C", "fault": [0x8000]},
    "odd": {"input": 1, "type": "i16", "unit": FORMULA},
    "curve": {"holding": 0, "poll": "setting"},
}}
ROUTE = "/devices/boiler/points/{}/history"


@pytest.fixture
def boiler():
    return Generic(input={0: 215, 1: 0xFFFB}, holding={0: 12})


@pytest.fixture
def config(stack, boiler):
    server = stack.enter_context(TcpServer([boiler]))
    return {"buses": {"bus": {"tcp": f"127.0.0.1:{server.port}"}}, "history": {"retention": "36500d"},
            "devices": {"boiler": {"profile": "boiler", "bus": "bus", "interval": "100ms"}}}


@pytest.fixture
def daemon(modgated, config):
    daemon = modgated(config, {"boiler": PROFILE})
    wait_values(daemon, [21.5])
    return daemon


def samples(daemon, query=""):
    return daemon.get(f"{ROUTE.format('flow')}?{query}")["samples"]


def wait_values(daemon, values):
    wait_for(lambda: [sample["value"] for sample in samples(daemon)] == values, what=f"the history {values}")


def open_file(daemon):
    return contextlib.closing(sqlite3.connect(daemon.state_dir / "history.db", isolation_level=None))


def wait_commit(daemon, value):
    query = "SELECT value FROM recent UNION SELECT value FROM samples"
    with open_file(daemon) as file:
        wait_for(lambda: (value,) in file.execute(query).fetchall(), what="a commit")


def test_changes_and_gaps_are_recorded(daemon, boiler):
    values = [21.5]
    for raw, value in [(302, 30.2), (0x8000, None), (0xFFF6, -1)]:
        boiler.input[0] = raw
        values.append(value)
        wait_values(daemon, values)
    boiler.silent = True
    wait_values(daemon, [*values, None])
    first = samples(daemon)[0]
    assert (first["min"], first["max"], first["unit"]) == (21.5, 21.5, "°C")


def test_steps_and_the_ways_to_give_a_time(daemon):
    daemon.stop()
    noon = int(datetime(2024, 2, 29, 12, tzinfo=timezone.utc).timestamp())
    with open_file(daemon) as file:
        changes = [(-99, 10), (45, 30), (60, None)]
        file.executemany("INSERT INTO samples SELECT id, ?, ?, '°C' FROM series WHERE point = 'flow'",
                         [((noon + second) * 1000, value) for second, value in changes])
    daemon.start()
    for start, step in [("2024-02-29T12:00:00Z", "1m"), ("2024-02-29T13:00:00.000+01:00", "60"),
                        ("2024-02-29T06:30-05:30", "60s"), (noon, "1m")]:
        assert samples(daemon, f"from={start}&to={noon + 120}&step={step}") == [
            {"time": "2024-02-29T12:00:00.000Z", "value": 15, "min": 10, "max": 30, "unit": "°C"},
            {"time": "2024-02-29T12:01:00.000Z", "value": None, "min": None, "max": None, "unit": None}]
    assert [sample["value"] for sample in samples(daemon, "from=2024-02-29&to=2024-03-01")] == [10, 30, None]
    wait_for(lambda: samples(daemon, "from=-1h&to=now")[-1]["value"] == 21.5)
    reply = daemon.request("GET", ROUTE.format("flow") + "?from=0&step=1s")
    assert reply.status == 400 and "10000" in reply.json["detail"]


def test_bad_queries_are_refused_in_words(daemon):
    for query in ["from=yesterday", "from=2023-02-29", "to=2024-01-01T12:00", "from=1700000000000", "step=0",
                  "step=-5m", "step=1e99", "format=xml", "from=-1h&to=-2h"]:
        reply = daemon.request("GET", f"{ROUTE.format('flow')}?{query}")
        assert reply.status == 400 and query.split("=")[0] in reply.json["detail"], query
    for point, words in [("curve", "only live points"), ("flw", "flow")]:
        reply = daemon.request("GET", ROUTE.format(point))
        assert reply.status == 404 and words in reply.json["detail"]


def test_csv_holds_no_formula(daemon):
    for query, headers in [("?format=csv", {}), ("", {"Accept": "text/csv"})]:
        reply = daemon.request("GET", ROUTE.format("odd") + query, headers=headers)
        assert reply.headers["Content-Type"].startswith("text/csv")
        [row] = csv.DictReader(io.StringIO(reply.text))
        assert (row["value"], row["min"], row["max"]) == ("-5", "-5", "-5")
        assert row["unit"] == '\'=1+1;\'@x,"y"'


def test_a_reload_turns_it_off_and_on(daemon, config):
    assert daemon.reload({key: value for key, value in config.items() if key != "history"})
    reply = daemon.request("GET", ROUTE.format("flow"))
    assert reply.status == 404 and "history is off" in reply.json["detail"]
    assert daemon.get("/health")["history"] is False
    assert daemon.reload(config)
    wait_values(daemon, [21.5, None, 21.5])


def test_a_kill_leaves_a_sound_file_and_a_gap(daemon, boiler):
    boiler.input[0] = 300
    wait_commit(daemon, 30)
    daemon.kill()
    wait_values(daemon.start(), [21.5, 30, None, 30])
    with open_file(daemon) as file:
        assert file.execute("PRAGMA integrity_check").fetchall() == [("ok",)]


def test_a_damaged_file_is_set_aside(daemon):
    daemon.stop()
    file = daemon.state_dir / "history.db"
    damaged = file.read_bytes()[:4096] + b"\xA5" * 20000
    file.write_bytes(damaged)
    wait_values(daemon.start(), [21.5])
    [aside] = daemon.state_dir.glob("history.db.damaged-*[0-9]")
    assert aside.read_bytes() == damaged
    assert aside.name in daemon.log and aside.name in daemon.get("/health")["history_note"]


def test_a_newer_file_is_reported_and_polling_goes_on(daemon):
    daemon.stop()
    with open_file(daemon) as file:
        file.execute("PRAGMA user_version = 2")
    before = (daemon.state_dir / "history.db").read_bytes()
    daemon.start().wait_reading("boiler", "flow", value=21.5)
    assert "version 2" in daemon.get("/health")["history_error"]
    assert daemon.request("GET", ROUTE.format("flow")).status == 503
    daemon.stop()
    assert (daemon.state_dir / "history.db").read_bytes() == before


def test_a_full_disk_is_reported_and_leaves_a_gap(daemon, boiler):
    """A limit on the size of files stands in for the disk, as a test may not be able to mount one."""
    wait_commit(daemon, 21.5)
    usual = resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE)
    resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, (4096, usual[1]))
    wait_for(lambda: "history_error" in daemon.get("/health"))
    assert daemon.get("/health")["status"] == "degraded" and "cannot record" in daemon.log
    boiler.input[0] = 300
    daemon.wait_reading("boiler", "flow", value=30)
    wait_values(daemon, [21.5, None])

    resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, usual)
    wait_values(daemon, [21.5, None, 30])
    wait_for(lambda: daemon.get("/health")["status"] == "ok")
