"""The examples of docs/profiles.md work as that page says."""
import re
import subprocess

import pytest
import yaml

from harness import ROOT, Daemon, free_port, program

GUIDE = (ROOT / "docs/profiles.md").read_text()
PROFILE, CONFIG, EXTENSION = re.findall(r"```yaml\n(.*?)```", GUIDE, re.DOTALL)


def check(folder, profile):
    daemon = Daemon(folder, {key: value for key, value in yaml.safe_load(CONFIG).items() if key != "http"},
                    {"air-handler": profile})
    return subprocess.run([program("modgated"), "--config", daemon.config_file, "--check"],
                          capture_output=True, text=True)


@pytest.mark.parametrize("profile", [PROFILE, EXTENSION], ids=["new", "extension"])
def test_the_check_passes(tmp_path, profile):
    result = check(tmp_path, profile)
    assert result.returncode == 0, result.stderr


def test_the_check_names_a_mistake(tmp_path):
    result = check(tmp_path, PROFILE.replace("scale", "scael"))
    assert result.returncode == 78
    assert re.search(r"air-handler\.yaml:\d+:\d+: .*did you mean 'scale'", result.stderr)


def test_the_daemon_reads_and_writes_the_simulator(tmp_path, stack, modgated):
    file, address = tmp_path / "air-handler.yaml", f"127.0.0.1:{free_port()}"
    file.write_text(PROFILE)
    simulator = stack.enter_context(subprocess.Popen(
        [program("modgate-sim"), "--tcp", address, file, "supply_temperature=fault"], stdout=subprocess.PIPE))
    stack.callback(simulator.terminate)
    assert b"listening on" in simulator.stdout.readline()

    daemon = modgated({"buses": {"bench": {"tcp": address}}, "devices": yaml.safe_load(CONFIG)["devices"]},
                      {"air-handler": PROFILE})
    daemon.wait_reading("ahu", "supply_temperature", quality="fault")
    daemon.wait_reading("ahu", "mode", value="off")
    daemon.wait_reading("ahu", "setpoint", value=21, unit="°C")
    assert daemon.put("ahu", "setpoint", 22.5).json["value"] == 22.5
    assert daemon.put("ahu", "setpoint", 29).status == 422
