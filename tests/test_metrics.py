"""/metrics, judged by Prometheus's own tools."""
import json
import subprocess
import urllib.request
from urllib.parse import quote

import pytest
import yaml

from harness import ROOT, free_port, wait_for
from rest_site import LARGEST_U64, start_site

ALERTS = ROOT / "etc" / "prometheus" / "alerts.yml"


@pytest.fixture
def site(modgated, stack):
    return start_site(modgated, stack)


def scrape(daemon):
    text = daemon.request("GET", "//metrics", token=None).text
    check = subprocess.run(["promtool", "check", "metrics"], input=text, capture_output=True, text=True)
    assert check.returncode == 0, check.stderr
    return dict(line.rsplit(" ", 1) for line in text.splitlines() if not line.startswith("#"))


def test_good_readings_and_buses_are_exported(site):
    site.daemon.reading("rig", "hours", fresh=True)
    series = scrape(site.daemon)
    expected = {
        'modgate_device_up{device="rig"}': "1",
        'modgate_device_info{device="rig",profile="rig",bus="lan",unit_id="1"}': "1",
        'modgate_point_value{device="rig",point="temperature",unit="°C"}': "30.2",
        'modgate_point_value{device="rig",point="hours",unit="a\\"b\\\\c"}': "7",
        'modgate_point_value{device="rig",point="pump"}': "0",
        'modgate_point_value{device="rig",point="mode"}': "1",
        'modgate_point_state{device="rig",point="mode",state="eco"}': "1",
        'modgate_point_state{device="rig",point="limit",state="off"}': "1",
        'modgate_point_total{device="rig",point="energy",unit="Wh"}': str(LARGEST_U64),
        'modgate_bus_connected{bus="lan"}': "1",
        'modgate_point_value{device="rig",point="limit"}': None,
        'modgate_point_value{device="rig",point="model"}': None,
        'modgate_point_value{device="rig",point="visits"}': None,
    }
    assert {name: series.get(name) for name in expected} == expected
    assert 0 < int(series['modgate_bus_requests_total{bus="lan"}']) <= len(site.device.requests) + 1


def test_faulty_and_stale_readings_leave(site):
    site.device.input[0] = 0x8000
    site.daemon.wait_reading("rig", "temperature", quality="fault")
    assert [name for name in scrape(site.daemon) if '"temperature"' in name] == [
        'modgate_point_fault{device="rig",point="temperature"}']
    site.server.stop()
    site.daemon.wait_state("rig", "offline")
    series = scrape(site.daemon)
    assert series['modgate_device_up{device="rig"}'] == "0"
    assert [name for name in series if name.startswith("modgate_point")] == []


def test_a_large_site_is_exported_whole(modgated):
    buses = {f"bus{number}": {"tcp": f"127.0.0.1:{free_port()}"} for number in range(2)}
    devices = {f"device{number}": {"profile": "one", "bus": f"bus{number % 2}", "unit_id": 1 + number // 2}
               for number in range(400)}
    daemon = modgated({"buses": buses, "devices": devices}, {"one": {"points": {"a": {"coil": 0}}}})
    assert sum(name.startswith("modgate_device_") for name in scrape(daemon)) == 800


def test_prometheus_scrapes_it(site, stack, tmp_path):
    (tmp_path / "prometheus.yml").write_text(yaml.safe_dump({
        "global": {"scrape_interval": "1s"},
        "rule_files": [str(ALERTS)],
        "scrape_configs": [{"job_name": "modgate",
                            "static_configs": [{"targets": [f"127.0.0.1:{site.daemon.port}"]}]}],
    }))
    address = f"127.0.0.1:{free_port()}"
    prometheus = stack.enter_context(subprocess.Popen([
        "prometheus", f"--config.file={tmp_path}/prometheus.yml", f"--storage.tsdb.path={tmp_path}/data",
        f"--web.listen-address={address}"]))
    stack.callback(prometheus.kill)
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))

    def query(expression):
        assert prometheus.poll() is None
        try:
            with direct.open(f"http://{address}/api/v1/query?query={quote(expression)}") as answer:
                return [result["value"][1] for result in json.load(answer)["data"]["result"]]
        except OSError:
            return []

    assert wait_for(lambda: query('modgate_point_value{point="temperature", unit="°C"}')) == ["30.2"]


def test_the_example_alerts_fire_as_described():
    run = subprocess.run(["promtool", "test", "rules", ALERTS.with_suffix(".test.yml")], capture_output=True,
                         text=True)
    assert run.returncode == 0, run.stdout + run.stderr
