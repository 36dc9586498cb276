"""The rows on the REST API."""
import contextlib
import http.client
import json
import re
import select
import sqlite3
import subprocess
import time
from statistics import median

from rig import Rig, cpu_time, interleave, on_core, tool
from table import compare, ms, rate, us
from tcp_rows import profile, site

POINT = "/api/v1/devices/d0/points/p0"
CHART = POINT + "/history?from=-30d&step=45m"
MINUTES = 30 * 24 * 60
ADD_SAMPLES = """INSERT INTO samples SELECT id, ? + minute * 60000, 20 + (minute + id) % 97 / 10.0, '°C'
                 FROM series CROSS JOIN minutes WHERE minute >= ? AND minute < ?"""


def wrk(server, port):
    """Requests a second, and the server's CPU time for each."""
    before = cpu_time(server)
    with on_core(-1):
        report = subprocess.check_output(["wrk", "-t1", "-c32", "-d2s", f"http://127.0.0.1:{port}{POINT}"],
                                         text=True)
    assert "Non-2xx" not in report and "Socket errors" not in report, report
    requests = int(re.search(r"(\d+) requests in", report)[1])
    return float(re.search(r"Requests/sec:\s*(\S+)", report)[1]), (cpu_time(server) - before) / requests


def get():
    """GET of one point under wrk, while a bus is dead"""
    with Rig() as rig:
        config = site(rig.farm(1).ports)
        config["buses"]["dead"] = {"serial": rig.wire("-d", 1).path}
        config["devices"]["dead"] = {"profile": "meter", "bus": "dead"}
        with on_core(0):
            daemon = rig.modgate(config, {"meter": profile()})
            daemon.wait_reading("d0", "p0")
            body = daemon.request("GET", "/" + POINT).text
            bare = rig.start(tool("fixed-reply"), body, stdout=subprocess.PIPE)
        port = int(bare.stdout.readline())
        daemon.wait_state("dead", "offline")
        runs = interleave(7, ours=lambda: wrk(daemon.process, daemon.port), bare=lambda: wrk(bare, port))
    ours, fixed = ([median(column) for column in zip(*runs[name])] for name in runs)
    yield compare("GET of one point, a bus dead", rate, ours[0], "libmicrohttpd", fixed[0], at_least=0.7)
    yield compare("  CPU time for each", us, ours[1], "libmicrohttpd", fixed[1])


def fill_history(file, points):
    """Adds a sample a minute for each point, in the daemon's own batches, so that pages lie as they would."""
    start = int(time.time() - 60) * 1000 - MINUTES * 60000
    batch = 10000 // points
    with contextlib.closing(sqlite3.connect(file)) as database, database:
        database.executescript("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF;"
                               "CREATE TEMP TABLE minutes (minute INTEGER PRIMARY KEY)")
        database.executemany("INSERT INTO minutes VALUES (?)", zip(range(MINUTES)))
        for first in range(0, MINUTES, batch):
            database.execute(ADD_SAMPLES, (start, first, first + batch))
        assert database.execute("SELECT count(*) FROM series").fetchone() == (points,)


def start_with_history(rig, points):
    devices = points // 20
    config = {**site(rig.farm(devices).ports), "history": {"retention": "31d", "max_size": "1GiB"}}
    daemon = rig.modgate(config, {"meter": profile(20)})
    for device in range(devices):
        daemon.wait_reading(f"d{device}", "p0")
    time.sleep(1)
    daemon.stop()
    fill_history(daemon.state_dir / "history.db", points)
    return daemon.start()


def connect(rig, daemon):
    return rig.enter_context(contextlib.closing(http.client.HTTPConnection("127.0.0.1", daemon.port)))


def fetch(connection, path):
    began = time.monotonic()
    connection.request("GET", path)
    reply = connection.getresponse()
    body = reply.read()
    assert reply.status == 200, body
    return time.monotonic() - began, body


def chart_time(connection):
    took, body = fetch(connection, CHART)
    assert sum(sample["value"] is not None for sample in json.loads(body)["samples"]) >= MINUTES // 45
    return took


def slowest_beside_chart(charting, other):
    """Asks for a point again and again until the chart comes."""
    charting.request("GET", CHART)
    times = [fetch(other, POINT)[0]]
    while not select.select([charting.sock], [], [], 0)[0]:
        times.append(fetch(other, POINT)[0])
    charting.getresponse().read()
    return max(times)


def history():
    """a chart of 30 days of one point"""
    with Rig() as rig:
        daemons = [start_with_history(rig, points) for points in (20, 200)]
        small, large, other = (connect(rig, daemons[index]) for index in (0, 1, 1))
        runs = interleave(51, small=lambda: chart_time(small), large=lambda: chart_time(large),
                          beside=lambda: slowest_beside_chart(large, other))
    small, large, beside = map(median, runs.values())
    yield compare("Chart of 30 days, database of 200 points", ms, large, "of 20 points", small, at_most=2)
    yield compare("  slowest GET meanwhile", ms, beside, "the chart", large, at_most=0.5)
