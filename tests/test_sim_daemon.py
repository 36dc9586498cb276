"""The daemon against the simulator, with each shipped profile."""
import pytest

from harness import wait_for
from simulator import simulate_fixture  # noqa: F401

CODE = {"serial_number": "0034", "password": "5678"}
WRITES = {
    "volcano-ec": {"setpoint": 23.5, "weekday_period1_start": "14:00", "weekday_period1_stop": "15:00"},
    "h4f6": {"zone1_setpoint": 19.5, "zone2_enabled": False},
    "ecl-comfort": {"circuit1_mode": "comfort", "holiday1_end": "2028-02-29"},
    "ccm-43": {"automatic_mode": False},
    "nlii": {"relay1_threshold": 1200, "auto_calibration": False},
}


@pytest.mark.parametrize("profile", WRITES)
def test_the_daemon_reads_and_writes_without_one_refusal(simulate, modgated, tmp_path, profile):
    device = {"profile": profile, "bus": "bus", "writable": True, "timeout": "10s"}
    settings = []
    if profile == "ccm-43":
        device["unlock"] = CODE
        settings = [f"unlock.{part}={digits}" for part, digits in CODE.items()]
    if profile == "ecl-comfort":
        simulator = simulate("--tcp", 0, profile)
        bus = {"tcp": simulator.address}
    else:
        simulator = simulate("--pty", tmp_path / "rs485", "--paced", profile, *settings)
        bus = {"serial": simulator.address}
    daemon = modgated({"buses": {"bus": bus}, "devices": {"unit": device}})

    point = "outdoor_temperature" if profile == "ecl-comfort" else "room_temperature"
    assert -10 < daemon.wait_reading("unit", point)["value"] < 30
    answer = daemon.patch("unit", WRITES[profile])
    assert answer.status == 200, answer.text
    for name, value in WRITES[profile].items():
        assert daemon.reading("unit", name, fresh=True)["value"] == value
        assert f"{name} = " in simulator.log

    def qualities():
        return {name: reading["quality"] for name, reading in daemon.get("/devices/unit")["points"].items()}

    polled = [name for name, point in daemon.get(f"/profiles/{profile}")["points"].items()
              if point["poll"] != "demand"]
    wait_for(lambda: "pending" not in map(qualities().get, polled), what="every polled point to be read")
    assert [name for name, quality in qualities().items() if quality in ("fault", "stale")] == []
    assert "refused" not in simulator.log and "ignored" not in simulator.log, simulator.log
