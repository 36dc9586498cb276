"""The OpenAPI description against the route table and real answers."""
import json
import re

import jsonschema

from harness import ROOT
from rest_site import EventStream, start_site

DOCUMENT = json.loads((ROOT / "src" / "http" / "openapi.json").read_text())
METHODS = ("get", "put", "patch", "post", "delete")


def resolve(node):
    """Puts each $ref's target in its place, joined with the members beside it."""
    if isinstance(node, list):
        return [resolve(item) for item in node]
    if not isinstance(node, dict):
        return node
    own = {key: resolve(value) for key, value in node.items() if key != "$ref"}
    if "$ref" not in node:
        return own
    _, _, section, name = node["$ref"].split("/")
    base = resolve(DOCUMENT["components"][section][name])
    if "properties" in own:
        own["properties"] |= base["properties"]
        own["required"] += base["required"]
    return base | own


def closed(schema):
    """The description leaves room for later fields; an answer of today may have none that it lacks."""
    if not isinstance(schema, dict):
        return schema
    strict = {key: closed(value) for key, value in schema.items()}
    return {"additionalProperties": False, **strict} if schema.get("type") == "object" else strict


def validate(instance, schema):
    jsonschema.Draft202012Validator(closed(resolve(schema))).validate(instance)


def operation_for(method, path):
    [item] = [item for template, item in DOCUMENT["paths"].items()
              if re.fullmatch(re.sub(r"\{\w+}", "[^/]+", template), path.split("?")[0])]
    return resolve(item[method.lower()])


def check_answer(daemon, status, method, path, body=None):
    """Sends a request, and holds its body and its answer against the description."""
    reply = daemon.request(method, path, body)
    assert reply.status == status, reply.text
    operation = operation_for(method, path.replace("//", "/"))
    if body and status == 200:
        validate(body, operation["requestBody"]["content"]["application/json"]["schema"])
    media_type = reply.headers.get_content_type()
    content = operation["responses"]["200" if status == 200 else "default"]["content"][media_type]
    validate(reply.json if media_type.endswith("json") else reply.text, content["schema"])


def test_the_description_and_the_route_table_agree():
    table = re.findall(r'\{"([A-Z]+)",\s*"(/[^"]*)",\s*PERMIT_(\w+)',
                       (ROOT / "src/http/routes.c").read_text())
    described = {
        (method.upper(), item.get("servers", DOCUMENT["servers"])[0]["url"].rstrip("/")
         + re.sub(r"\{\w+}", "*", template), item[method].get("security") == [{"token": []}])
        for template, item in DOCUMENT["paths"].items() for method in METHODS if method in item}
    assert described == {(method, path, permission == "TOKEN") for method, path, permission in table}


def test_the_description_is_well_formed():
    assert DOCUMENT["openapi"].startswith("3.1.")
    for schema in DOCUMENT["components"]["schemas"].values():
        jsonschema.Draft202012Validator.check_schema(resolve(schema))
    for template, item in resolve(DOCUMENT["paths"]).items():
        for operation in (item[method] for method in METHODS if method in item):
            parameters = item.get("parameters", []) + operation.get("parameters", [])
            in_path = [each["name"] for each in parameters if each["in"] == "path"]
            assert in_path == re.findall(r"\{(\w+)}", template)


def test_real_answers_fit_the_description(modgated, stack):
    site = start_site(modgated, stack)
    daemon = site.daemon
    assert daemon.get("/openapi.json") == DOCUMENT
    profiles = [f"/profiles/{profile['name']}" for profile in daemon.get("/profiles")["profiles"]]
    assert len(profiles) > 5
    for path in ["/health", "/devices", "/devices/rig", "/devices/rig?fresh=true&points=h*", "/buses",
                 "/profiles", "/devices/rig/points/energy", "/openapi.json", "//metrics", *profiles]:
        check_answer(daemon, 200, "GET", path)
    check_answer(daemon, 200, "PATCH", "/devices/rig",
                 {"values": {"mode": "comfort", "pump": True, "trim": 1}})
    check_answer(daemon, 200, "PUT", "/devices/rig/points/trim", {"value": 2, "dry_run": True})
    check_answer(daemon, 404, "GET", "/devices/none")
    check_answer(daemon, 422, "PUT", "/devices/rig/points/setpoint", {"value": 99})
    site.device.fail_next(4, function=5)
    check_answer(daemon, 502, "PUT", "/devices/rig/points/pump", {"value": False})
    check_answer(daemon, 200, "PUT", "/devices/rig/points/address", {"value": 2, "confirm": True})
    site.server.stop()
    daemon.wait_state("rig", "offline")
    for path in ("/health", "/devices/rig", "/buses"):
        check_answer(daemon, 200, "GET", path)


def test_an_unlock_reset_fits_the_description(modgated, stack):
    site = start_site(modgated, stack)
    site.config["devices"]["cooling"] = {"profile": "ccm-43", "bus": "lan", "unit_id": 2, "writable": True,
                                         "unlock": {"serial_number": "1234", "password": "5678"}}
    assert site.daemon.reload(site.config)
    check_answer(site.daemon, 409, "POST", "/devices/cooling/unlock/reset")
    check_answer(site.daemon, 200, "POST", "/devices/cooling/unlock/reset", {"confirm": True})


def test_events_fit_the_description(modgated, stack):
    schemas = {"added": "DeviceEvent", "state": "StateEvent", "reading": "ReadingEvent"}
    with EventStream(start_site(modgated, stack).daemon) as events:
        first = events.until("synced")[:-1]
    assert {event for event, _ in first} == set(schemas)
    for event, data in first:
        validate(data, DOCUMENT["components"]["schemas"][schemas[event]])
