"""The configuration as people write and save it, and the examples and the schema that ship with it."""
import json
import re

import jsonschema
import pytest
import yaml

from checking import plan, refusal
from harness import ROOT

SITE = """\
# Küche
profile_dirs: [.]
buses:
  plant: {serial: tty, timeout: 500ms}

devices:
  hall:
    profile: meter
    bus: plant
    unit_id: 17
    baud: 2400
    parity: odd
    interval: 1500ms
    writable: true
"""
METER = """\
# Zähler
points:
  voltage: {input: 16, scale: 0.1}

  limit: {holding: 3, access: rw}
"""
SAVED_AS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "code page": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "tabs on blank lines": lambda text: text.replace("\n\n", "\n\t\n").encode(),
    "other spellings": lambda text: (text.replace("ms", " ms").replace("odd", "Odd").replace("true", "yes")
                                     .replace("17", "0x11").replace("16", "0x10").encode()),
    "merge keys": lambda text: text.replace("baud: 2400", "<<: &slow {baud: 2400}").encode(),
}

SCHEMA = jsonschema.Draft7Validator(json.loads((ROOT / "etc/schemas/modgate.schema.json").read_text()))
SHIPPED = (ROOT / "etc/modgate.yaml").read_text()
GUIDE = (ROOT / "docs/configuration.md").read_text()
MANUAL = (ROOT / "man/modgate.yaml.5.scd").read_text()
EXAMPLES = {
    "shipped": SHIPPED,
    "shipped, uncommented": re.sub(r"^( *)#(?=\w|  )", r"\1", SHIPPED, flags=re.M),
    "man page": re.search(r"```\n(.*?)```", MANUAL, re.S)[1],
    **{f"guide {n}": text for n, text in enumerate(re.findall(r"```yaml\n(.*?)```", GUIDE, re.S))},
}


@pytest.mark.parametrize("way", SAVED_AS)
def test_files_give_the_same_plan_however_they_are_saved(tmp_path, way):
    (tmp_path / "meter.yaml").write_bytes(METER.encode())
    expected = plan(tmp_path, SITE)
    assert "hall" in expected
    (tmp_path / "meter.yaml").write_bytes(SAVED_AS[way](METER))
    assert plan(tmp_path, SAVED_AS[way](SITE)) == expected


@pytest.mark.parametrize("old, new, message", [
    ("1500ms", "1,5s", "modgate.yaml:13:15: .*decimal comma"),
    ("tty", "ttü", "modgate.yaml:4:19: .*legacy code page"),
    ("    bus", "\tbus", "modgate.yaml:9:1: a tab as indentation"),
    ("baud: 2400", "bus: plant", "modgate.yaml:11:5: duplicate key 'bus'"),
])
def test_what_is_ambiguous_is_named(tmp_path, old, new, message):
    (tmp_path / "meter.yaml").write_bytes(METER.encode())
    assert re.search(message, refusal(tmp_path, SITE.replace(old, new).encode("cp1252")))


def test_one_run_reports_mistakes_in_the_configuration_and_its_profiles(tmp_path):
    (tmp_path / "meter.yaml").write_bytes(METER.replace("0.1", "0,1").encode())
    messages = refusal(tmp_path, SITE.replace("timeout", "timeuot") +
                       "  panel: {profile: h4f6, bus: plant, baud: 19200}\n"
                       "  other: {profile: h4f6, bus: plant}\n")
    assert "modgate.yaml:4:24: unknown key 'timeuot' in a bus; did you mean 'timeout'?" in messages
    assert re.search("meter.yaml:3:31: .*decimal comma", messages)
    assert "modgate.yaml:15:44: device 'panel' (h4f6) cannot do 19200 baud" in messages
    assert "modgate.yaml:16:3: devices 'panel' and 'other' both have unit_id 255" in messages


def test_the_guide_shows_real_messages(tmp_path):
    mistyped = EXAMPLES["guide 0"].replace("bus: plant}", "bus: plnat}").replace("unit_id", "unitid")
    messages = refusal(tmp_path, mistyped)
    shown = re.findall(r"^/etc/modgate/(modgate.yaml:.*)", GUIDE, re.M)
    assert len(shown) == 2 and all(line in messages for line in shown), messages


@pytest.mark.parametrize("name", EXAMPLES)
def test_examples_pass_the_check_and_the_schema(tmp_path, name):
    output = plan(tmp_path, EXAMPLES[name])
    config = yaml.safe_load(EXAMPLES[name])
    assert all(device in output for device in config["devices"] or {})
    SCHEMA.validate(config)


def test_the_shipped_file_has_examples_but_turns_nothing_on():
    assert yaml.safe_load(SHIPPED) == {
        "profile_dirs": ["profiles"], "http": {"listen": "127.0.0.1:8502"}, "buses": None, "devices": None}
    uncommented = yaml.safe_load(EXAMPLES["shipped, uncommented"])
    assert len(uncommented["devices"]) == 4
    assert {"site", "mqtt", "modbus_server", "history"} <= set(uncommented)


@pytest.mark.parametrize("text", [
    "histroy: {}",
    "site: a/b",
    "buses: {a: {}}",
    "buses: {a: {serial: s, tcp: h}}",
    "buses: {a: {serial: s, timeout: 500}}",
    "buses: {a: {serial: s, parity: mark}}",
    "buses: {a: {serial: s}}\ndevices: {d: {bus: a}}",
    "buses: {a: {serial: s}}\ndevices: {d: {bus: a, profile: nlii, unit_id: 256}}",
    "buses: {a: {serial: s}}\ndevices: {d: {bus: a, profile: nlii, points: {'*': often}}}",
    "history: {max_size: 5}",
])
def test_the_schema_refuses_what_the_daemon_refuses(tmp_path, text):
    jsonschema.Draft7Validator.check_schema(SCHEMA.schema)
    assert re.search(r"modgate.yaml:\d+:\d+: ", refusal(tmp_path, text))
    assert not SCHEMA.is_valid(yaml.safe_load(text))
