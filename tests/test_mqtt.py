"""Readings, commands and connections, against a real mosquitto."""
import json
import signal
import socket
import subprocess

import pytest

from broker import BOILER, Broker, boiler_site
from harness import PATIENCE, wait_for

STATUS = "modgate/test/status"
DEVICE = "modgate/test/devices/boiler"
POINTS = f"{DEVICE}/points"


@pytest.fixture
def broker(tmp_path, stack):
    return stack.enter_context(Broker(tmp_path))


@pytest.fixture
def start(stack, modgated):
    def start(address, devices=("boiler",), **mqtt):
        boiler, config = boiler_site(stack, {"broker": address, **mqtt}, devices=devices)
        return boiler, modgated(config, {"boiler": BOILER}), config
    return start


def wait_online(watcher):
    watcher.wait_text(STATUS, "online")
    watcher.wait_text(f"{DEVICE}/status", "online")
    for point in BOILER["points"]:
        watcher.wait_json(f"{POINTS}/{point}", quality="good")


def values(watcher, point):
    readings = map(json.loads, watcher.texts(f"{POINTS}/{point}"))
    return [reading["value"] for reading in readings if reading["quality"] != "pending"]


def test_readings_are_retained_and_sent_on_change(broker, start):
    watcher = broker.watch()
    boiler, _, _ = start(broker.address)
    wait_online(watcher)
    for tick in range(1, 4):
        boiler.input[1] = tick
        watcher.wait_json(f"{POINTS}/ticks", value=tick)
    assert values(watcher, "flow") == [21.5]
    retained = broker.watch().retained()
    assert retained[STATUS] == retained[f"{DEVICE}/status"] == "online"
    assert json.loads(retained[f"{POINTS}/flow"]).keys() == {"value", "unit", "quality", "time"}

    boiler.silent = True
    watcher.wait_text(f"{DEVICE}/status", "offline")
    watcher.wait_json(f"{POINTS}/flow", value=21.5, unit="°C", quality="stale")


def test_a_dead_band_holds_back_small_changes_only(broker, start):
    watcher = broker.watch()
    boiler, _, _ = start(broker.address, dead_band={"*": 5, "boiler/flow": 0.3, "ticks": 0})
    wait_online(watcher)
    for tick, raw in enumerate([216, 217, 218, 216, 0x8000, 217], 1):
        with boiler.lock:
            boiler.input.update({0: raw, 1: tick})
        watcher.wait_json(f"{POINTS}/ticks", value=tick)
    watcher.wait_json(f"{POINTS}/flow", value=21.7)
    assert values(watcher, "flow") == [21.5, 21.8, None, 21.7]
    assert watcher.command(f"{POINTS}/setpoint", "60.1")["ok"]
    watcher.wait_json(f"{POINTS}/setpoint", value=60.1)


def test_commands_are_written_and_answered(broker, start):
    watcher = broker.watch()
    boiler, daemon, _ = start(broker.address)
    wait_online(watcher)
    for point, payload, value in [("setpoint", " 21.44\n", 21.4), ("mode", "comfort", "comfort"),
                                  ("mode", '"eco"', "eco"), ("pump", "true", True)]:
        result = watcher.command(f"{POINTS}/{point}", payload)
        assert (result["ok"], result["code"], result["value"]) == (True, "ok", value)
        watcher.wait_json(f"{POINTS}/{point}", value=value)
    assert (boiler.holding[0], boiler.holding[1], boiler.coils[0]) == (214, 0, 1)
    assert "mqtt" in daemon.log
    assert not [topic for topic in broker.watch().retained() if topic.endswith("/result")]


def test_bad_commands_are_refused_in_words(broker, start):
    watcher = broker.watch()
    boiler, _, _ = start(broker.address)
    wait_online(watcher)
    for topic, payload, code, words in [
        (f"{POINTS}/setpoint", "81", "invalid_value", "80"),
        (f"{POINTS}/setpoint", "nan", "invalid_value", ""),
        (f"{POINTS}/mode", 'x"}', "invalid_value", "comfort"),
        (f"{POINTS}/flow", "1", "read_only", ""),
        (f"{POINTS}/force", "1", "confirmation_required", "MQTT cannot"),
        (f"{POINTS}/force", '{"value": 1, "confirm": true}', None, ""),
        (f"{POINTS}/setpont", "20", "not_found", "setpoint"),
        ("modgate/test/devices/boilr/points/setpoint", "20", "not_found", "boiler"),
        (f"{DEVICE}/thermostats/room", "heat", "not_found", "thermostat"),
        (f"{POINTS}/setpoint", b"2\x000", "bad_request", "UTF-8"),
        (f"{POINTS}/setpoint", b"\xff", "bad_request", "UTF-8"),
        (f"{POINTS}/setpoint", "2" * 100000, "bad_request", "255"),
    ]:
        result = watcher.command(topic, payload)
        assert not result["ok"] and code in (None, result["code"]) and words in result["detail"], result
    assert boiler.writes == []


def test_retained_commands_are_never_carried_out(broker, start):
    watcher = broker.watch()
    watcher.publish(f"{POINTS}/setpoint/set", "30", retain=True)
    boiler, _, _ = start(broker.address)
    wait_online(watcher)
    assert "retain" in watcher.wait_json(f"{POINTS}/setpoint/result", ok=False)["detail"]
    assert "retain" in watcher.command(f"{POINTS}/setpoint", "31", retain=True)["detail"]
    watcher.publish(f"{POINTS}/setpoint/set", "", retain=True)
    assert watcher.command(f"{POINTS}/pump", "true")["ok"]
    assert len(boiler.writes) == 1 and boiler.holding[0] == 600


def test_each_command_of_a_burst_gets_a_result(broker, start):
    watcher = broker.watch()
    boiler, _, _ = start(broker.address)
    wait_online(watcher)
    for _ in range(400):
        watcher.send(f"{POINTS}/setpoint/set", "42")
    wait_for(lambda: len(watcher.texts(f"{POINTS}/setpoint/result")) == 400)
    assert {json.loads(text)["code"] for text in watcher.texts(f"{POINTS}/setpoint/result")} <= {
        "ok", "unavailable"}
    assert boiler.holding[0] == 420


@pytest.mark.parametrize("ending", ["stop", "kill"])
def test_the_site_goes_offline_however_the_daemon_ends(broker, start, ending):
    watcher = broker.watch()
    _, daemon, _ = start(broker.address)
    wait_online(watcher)
    getattr(daemon, ending)()
    watcher.wait_text(STATUS, "offline")
    retained = broker.watch().retained()
    assert retained[STATUS] == "offline" and f"{POINTS}/flow" in retained


def test_it_polls_without_the_broker_and_catches_up(tmp_path, stack, start):
    broker = Broker(tmp_path)
    stack.callback(broker.stop)
    boiler, daemon, _ = start(f"localhost:{broker.port}")
    daemon.wait_reading("boiler", "flow", value=21.5)
    wait_for(lambda: "Connection refused" in daemon.log)
    for raw in (300, 400):
        boiler.input[0] = raw
        watcher = broker.start().watch()
        wait_online(watcher)
        watcher.wait_json(f"{POINTS}/flow", value=raw / 10)
        assert watcher.command(f"{POINTS}/setpoint", raw / 10)["ok"]
        broker.stop()


def test_a_frozen_broker_holds_up_nothing(broker, start):
    watcher = broker.watch()
    boiler, daemon, _ = start(broker.address)
    wait_online(watcher)
    broker.process.send_signal(signal.SIGSTOP)
    for tick in range(1, 6):
        boiler.input[1] = tick
        daemon.wait_reading("boiler", "ticks", value=tick)
    daemon.stop()
    broker.process.send_signal(signal.SIGCONT)
    watcher.wait_text(STATUS, "offline")


def test_what_is_gone_is_cleared(broker, start):
    watcher = broker.watch()
    _, daemon, config = start(broker.address, devices=("boiler", "spare", "old"))
    for name in config["devices"]:
        watcher.wait_json(f"modgate/test/devices/{name}/points/pump", quality="good")

    def wait_gone(part):
        last = {topic: text for topic, text, _ in watcher.messages if part in topic}
        assert last
        for topic in last:
            watcher.wait_text(topic, "")
        assert not [topic for topic in broker.watch().retained() if part in topic]

    del config["devices"]["spare"]
    assert daemon.reload(config)
    wait_gone("/spare/")
    daemon.stop()
    del config["devices"]["old"]
    points = {name: point for name, point in BOILER["points"].items() if name != "ticks"}
    daemon.configure(config, {"boiler": {"points": points}})
    daemon.start()
    wait_gone("/old/")
    wait_gone("/boiler/points/ticks")
    assert f"{POINTS}/flow" in broker.watch().retained()


def test_a_password(tmp_path, stack, start):
    broker = stack.enter_context(Broker(tmp_path, passwords={"gate": "sesame-1"}))
    _, daemon, config = start(broker.address, username="gate", password="sesame-2")
    wait_for(lambda: "check the user name and password" in daemon.log)
    config["mqtt"]["password"] = "sesame-1"
    assert daemon.reload(config)
    wait_online(broker.watch(login=("gate", "sesame-1")))
    assert "sesame" not in daemon.log


def test_a_broker_without_mqtt_5_is_asked_for_3_1_1(stack, start):
    listener = stack.enter_context(socket.create_server(("127.0.0.1", 0)))
    listener.settimeout(PATIENCE)
    start(f"127.0.0.1:{listener.getsockname()[1]}")
    for level, answer in [(5, b"\x20\x02\x00\x01"), (4, b"\x20\x02\x00\x00")]:
        with listener.accept()[0] as peer:
            peer.settimeout(PATIENCE)
            assert b"MQTT" + bytes([level]) in peer.recv(1000)
            peer.sendall(answer)
            assert level == 5 or b"/points/+/set\x01" in peer.recv(1000)


@pytest.fixture(scope="module")
def pki(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pki")
    for name, options in {
        "ca": [], "other-ca": [],
        "server": ["-CA", "ca.crt", "-CAkey", "ca.key", "-addext", "subjectAltName=IP:127.0.0.1"],
        "client": ["-CA", "ca.crt", "-CAkey", "ca.key"],
    }.items():
        subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256",
                        "-nodes", "-subj", f"/CN={name}", "-keyout", f"{name}.key", "-out", f"{name}.crt",
                        *options], cwd=folder, check=True, capture_output=True)
    return folder


def tls_broker(tmp_path, pki, *settings):
    return Broker(tmp_path, [f"cafile {pki}/ca.crt", f"certfile {pki}/server.crt",
                             f"keyfile {pki}/server.key", *settings])


def test_tls_with_a_client_certificate(tmp_path, stack, start, pki):
    broker = stack.enter_context(tls_broker(tmp_path, pki, "require_certificate true"))
    _, daemon, config = start(broker.address, tls={"ca": f"{pki}/ca.crt"})
    wait_for(lambda: "cannot connect" in daemon.log)
    config["mqtt"]["tls"].update(certificate=f"{pki}/client.crt", key=f"{pki}/client.key")
    assert daemon.reload(config)
    watcher = broker.watch(tls=[pki / "ca.crt", pki / "client.crt", pki / "client.key"])
    wait_online(watcher)
    assert watcher.command(f"{POINTS}/pump", "true")["ok"]


@pytest.mark.parametrize("host, ca, words", [("127.0.0.1", "other-ca", "certificate verify failed"),
                                             ("127.0.0.1", None, "certificate verify failed"),
                                             ("localhost", "ca", "host name")])
def test_tls_trusts_no_stranger(tmp_path, stack, start, pki, host, ca, words):
    broker = stack.enter_context(tls_broker(tmp_path, pki))
    _, daemon, _ = start(f"{host}:{broker.port}", tls={"ca": f"{pki}/{ca}.crt"} if ca else True)
    wait_for(lambda: words in daemon.log)
    assert broker.watch(tls=[pki / "ca.crt"]).retained() == {}


def test_tls_waits_for_a_broker_that_is_away(tmp_path, stack, start, pki):
    broker = tls_broker(tmp_path, pki)
    stack.callback(broker.stop)
    _, daemon, _ = start(broker.address, tls={"ca": f"{pki}/ca.crt"})
    wait_for(lambda: "cannot connect" in daemon.log)
    wait_online(broker.start().watch(tls=[pki / "ca.crt"]))
