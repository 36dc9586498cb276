"""Backups that are edited, damaged or incomplete, and devices that will not take them."""
import json

import pytest
import yaml

from ctl import ctl, rows
from doubles import Generic, TcpServer
from rest_site import LARGEST_U64, start_site


@pytest.fixture
def site(modgated, stack):
    return start_site(modgated, stack)


def backup_of(*lines, profile="rig"):
    settings = "".join(f"  {line}\n" for line in lines)
    return f"modgate_backup: 1\nprofile: {profile}\nsettings:\n{settings}complete: true\n"


def restore(site, *lines, code=0):
    done = ctl(site.daemon, "--json", "restore", "rig", "-", input=backup_of(*lines), code=code)
    return json.loads(done.stdout)["settings"]


def start_custom(modgated, stack, points, device):
    server = stack.enter_context(TcpServer([device]))
    rig = {"profile": "rig", "bus": "lan", "writable": True, "interval": "1h"}
    daemon = modgated({"buses": {"lan": {"tcp": f"127.0.0.1:{server.port}", "timeout": "5s"}},
                       "devices": {"rig": rig}}, {"rig": {"title": "Rig", **points}})
    daemon.wait_state("rig")
    return daemon


def test_a_backup_is_read_from_the_device(site):
    site.device.holding[3] = 12  # a setting, which the daemon polls seldom
    assert yaml.safe_load(ctl(site.daemon, "backup", "rig").stdout)["settings"]["low"] == 12


def test_an_incomplete_backup_says_so(modgated, stack):
    device = Generic(holding={0: 1, 10: 0xFFFF, 20: 3})
    points = {name: {"holding": at, "access": "rw", "fault": [0xFFFF]}
              for name, at in {"sound": 0, "invalid": 10, "failing": 20, "absent": 30}.items()}
    daemon = start_custom(modgated, stack, {"points": points, "protocol": {"read_gaps": False}}, device)
    daemon.wait_reading("rig", "failing")
    answer = device.handle
    device.handle = lambda pdu, *more: bytes([0x83, 4]) if pdu[:3] == b"\3\0\x14" else answer(pdu, *more)
    done = ctl(daemon, "backup", "rig", code=2)
    backup = yaml.safe_load(done.stdout)
    assert (backup["settings"], backup["complete"]) == ({"sound": 1}, False)
    assert backup["unread"].keys() == {"invalid", "failing"} and "lacks failing" in done.stderr
    device.holding[0] = 2
    assert "incomplete" in ctl(daemon, "restore", "rig", "-", input=done.stdout, code=2).stderr
    assert device.holding[0] == 1


def test_a_device_without_settings(modgated, stack):
    daemon = start_custom(modgated, stack, {"points": {"level": {"holding": 0}}}, Generic(holding={0: 1}))
    done = ctl(daemon, "backup", "rig")
    assert "no settings" in done.stderr
    assert ctl(daemon, "restore", "rig", "-", input=done.stdout).stdout.startswith("0 restored")


def test_an_offline_device_gives_no_backup(site):
    site.server.stop()
    site.daemon.wait_state("rig", "offline")
    assert ctl(site.daemon, "backup", "rig", code=7).stdout == ""
    ctl(site.daemon, "restore", "rig", "-", input=backup_of("trim: 1"), code=7)


def test_unsuitable_files_write_nothing(site, tmp_path):
    good = backup_of("trim: 1", "setpoint: 25.5")
    for text, advice in [
        (good.replace("backup: 1", "backup: 2") + "novelty: 1\n", "format version 2"),
        (backup_of("trim: 1", profile="other"), "for the profile other, but rig has the profile rig"),
        (good[:good.index("5.5")], "cut short"),
        ("", "no backup"),
        ("[1, 2]", "no backup"),
        (site.daemon.config_file.read_text(), "no backup"),
        (good.replace("settings", "setings"), "did you mean 'settings'?"),
        (good.replace("25.5", "25,5 °C"), "file.yaml:5:13: "),
        (backup_of("trim: 1", "pump: perhaps"), "file.yaml:5:9: "),
        (backup_of("trim: 1", "mode:"), "file.yaml:5:"),
        (backup_of("trim: 1", "trim: 2"), "file.yaml:5:3: "),
    ]:
        (tmp_path / "file.yaml").write_text(text, encoding="utf-8")
        assert advice in ctl(site.daemon, "restore", "rig", tmp_path / "file.yaml", code=65).stderr, text
    done = ctl(site.daemon, "--json", "restore", "rig", tmp_path / "absent", code=65)
    assert json.loads(done.stdout)["code"] == "bad_file" and site.device.writes == []


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_files_as_people_save_them(site, tmp_path, encoding):
    text = backup_of("setpoint: 25.50°C", "pump: Yes", "mode: Comfort", "start: 7:15", "high: 0x30",
                     "trim: +.5", "limit: off", f"preset: {LARGEST_U64 - 1}")
    site.device.holding.update({6: 20, **dict.fromkeys(range(7, 11), 0xFFFF)})
    (tmp_path / "file.yaml").write_text(text + "\t\n", encoding=encoding, newline="\r\n")
    ctl(site.daemon, "restore", "rig", tmp_path / "file.yaml")
    assert [site.device.holding[at] for at in (0, 1, 4, 5, 6, 10, 11)] == [255, 2, 48, 435, 9, 0xFFFE, 5]
    assert site.device.coils[0] == 1


def test_what_is_no_setting_is_left_out_even_if_named(site):
    lines = ["address: 9", "valve: 1", "restart: true", "temperature: 5"]
    done = ctl(site.daemon, "restore", "rig", "-", input=backup_of(*lines))
    named = [row[0] for row in rows(done.stdout)[:5]]
    assert named == ["LEFT OUT", "address", "valve", "restart", "temperature"]
    assert site.device.writes == []


def test_refused_settings_do_not_stop_the_rest(site):
    report = restore(site, "mode: manual", "setpoint: 22.3", "low: 30", "high: 32", "trmi: 1", "stage: 1",
                     "speed: 3", "pump: true", code=2)
    assert {name: entry["result"] for name, entry in report.items()} == {
        "mode": "failed", "setpoint": "failed", "low": "failed", "trmi": "failed",
        "high": "restored", "stage": "restored", "speed": "restored", "pump": "restored"}
    assert report["mode"]["detail"] == "choose it at the panel" and report["setpoint"]["now"] == "22.5 °C"
    assert 'did you mean "trim"?' in report["trmi"]["detail"]


def test_a_number_is_never_written_in_the_wrong_unit(modgated, stack):
    site = start_site(modgated, stack, writable=["setpoint"])
    assert "in °F, but the device in °C" in restore(site, "setpoint: 40 °F", code=2)["setpoint"]["detail"]
    report = restore(site, "fahrenheit: true", "setpoint: 40", code=2)
    assert "depends on fahrenheit" in report["setpoint"]["detail"] and site.device.writes == []


def test_verifying_finds_what_the_device_undoes(site):
    write = site.device.write

    def seesaw(table, address, values):
        write(table, address, values)
        site.device.holding.update({11: {6: 9}, 6: {11: 0}}[address])

    site.device.write = seesaw
    assert "does not keep" in restore(site, "limit: 20", "trim: 1", code=2)["limit"]["detail"]
    assert len(site.device.writes) <= 4


def test_a_restore_without_the_token_stops_at_once(site, tmp_path):
    (tmp_path / "wrong").write_text("wrong")
    done = ctl(site.daemon, "--token-file", tmp_path / "wrong", "restore", "rig", "-",
               input=backup_of("trim: 1"), code=4)
    assert "stopped with 0 written" in done.stderr and site.device.writes == []


def test_any_text_comes_back_as_it_was(modgated, stack):
    texts = [b"007", b"true", b"a: b #c", b' "q"\\', b"5 kW", b"", b"null", b"1_000", b"x\xc3\xa9"]
    words = [int.from_bytes(text.ljust(8, b"\0")[at:at + 2], "big")
             for text in texts for at in range(0, 8, 2)]
    device = Generic(holding=dict(enumerate(words)))
    points = {f"text{i}": {"holding": 4 * i, "type": "string", "count": 4, "access": "rw"}
              for i in range(len(texts))}
    daemon = start_custom(modgated, stack, {"points": points}, device)
    backup = ctl(daemon, "backup", "rig").stdout
    assert list(yaml.safe_load(backup)["settings"].values()) == [text.decode() for text in texts]
    device.holding.update(dict.fromkeys(device.holding, 0x4141))
    ctl(daemon, "restore", "rig", "-", input=backup)
    assert list(device.holding.values()) == words


def test_a_group_larger_than_a_request_is_split(modgated, stack):
    names = [f"{'long_' * 11}{i}" for i in range(1100)]
    assert len(json.dumps(dict.fromkeys(names, 1), separators=",:")) > 64 << 10
    device = Generic(holding=dict.fromkeys(range(len(names) + 1), 0))
    guarded = {"access": "rw", "cases": [{"when": {"lock": 1}, "wrong_state": "it is locked"}]}
    points = {name: {"holding": i, **guarded} for i, name in enumerate(names)}
    points["lock"] = {"holding": len(names)}
    daemon = start_custom(modgated, stack, {"points": points}, device)
    ctl(daemon, "restore", "rig", "-", input=backup_of(*(f"{name}: 1" for name in names)))
    assert sum(device.holding.values()) == len(names)
