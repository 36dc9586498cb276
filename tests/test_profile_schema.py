"""The JSON Schema that editors use for profiles accepts the real ones and catches mistakes."""

import json
import re
from pathlib import Path

import jsonschema
import pytest
import yaml

ROOT = Path(__file__).resolve().parent.parent
SCHEMA = json.loads((ROOT / "etc/schemas/profile.schema.json").read_text())
PROFILES = sorted(ROOT.glob("profiles/*.yaml")) + sorted(ROOT.glob("tests/fuzz/seeds/profile/*.yaml"))


class EditorLoader(yaml.SafeLoader):
    """YAML 1.2, as editors read it: `off` and `12:30` are text, `8E1` is a number, and keys are text."""

    yaml_implicit_resolvers = {}

    def construct_mapping(self, node, deep=False):
        return {str(key): value for key, value in super().construct_mapping(node, deep).items()}


for tag, pattern in {
    "null": r"~|null|",
    "bool": r"true|false",
    "int": r"[-+]?\d+|0x[0-9a-fA-F]+",
    "float": r"[-+]?(\.\d+|\d+(\.\d*)?)([eE][-+]?\d+)?",
    "merge": r"<<",
}.items():
    EditorLoader.add_implicit_resolver(f"tag:yaml.org,2002:{tag}", re.compile(f"({pattern})$"), None)


def complaints(text):
    errors = jsonschema.Draft7Validator(SCHEMA).iter_errors(yaml.load(text, EditorLoader))
    return [f"{list(error.absolute_path)}: {error.message}" for error in errors]


def schema_keys(schema):
    if isinstance(schema, dict):
        yield from schema.get("properties", {})
        schema = list(schema.values())
    for part in schema if isinstance(schema, list) else []:
        yield from schema_keys(part)


def test_the_schema_is_well_formed():
    jsonschema.Draft7Validator.check_schema(SCHEMA)


@pytest.mark.parametrize("profile", PROFILES, ids=lambda path: path.stem)
def test_real_profiles_pass(profile):
    assert complaints(profile.read_text()) == []


def test_the_schema_and_the_manual_have_the_loaders_keys():
    sources = "".join(path.read_text() for path in ROOT.glob("src/profile/loader/*.c"))
    lists = re.findall(r"keys\[\] =\s*\{(.*?)\};|#define WRITE_KEYS(.*?)\n\n", sources, re.DOTALL)
    keys = set(re.findall(r'"(\w+)"', str(lists)))
    assert keys == set(schema_keys(SCHEMA))
    manual = (ROOT / "man/modgate-profile.5.scd").read_text()
    assert [key for key in keys if not re.search(rf"[*{{]{key}[*:]", manual)] == []


@pytest.mark.parametrize("mistake", [
    "title: No points",
    "points: {Room Temp: {input: 0}}",
    "points: {a: {holdng: 0}}",
    "points: {a: {input: -1}}",
    "points: {a: {input: 0, type: int16}}",
    "points: {a: {input: 0, scale: 0}}",
    "points: {a: {input: 0, scale: '0,1'}}",
    "points: {a: {input: 0, bits: 1..2}}",
    "points: {a: {input: 0, enum: {off: 0}}}",
    "points: {a: {input: 0, enum: {0: Night Mode}}}",
    "points: {a: {holding: 0, confirm: true}}",
    "points: {a: {input: 0, present: {b: {above: 1}}}}",
    "points: {a: {input: 0, cases: [{if: {b: 1}}]}}",
    "groups: [{groups: [{repeat: 3}]}]",
    "{extends: a, line: {parity: mark}}",
    "{extends: a, protocol: {timeout: 500}}",
    "{extends: a, protocol: {max_read: 126}}",
    "{extends: a, constraints: [{order: [b]}]}",
])
def test_mistakes_fail(mistake):
    assert complaints(mistake)
