"""Discovery, held against the rules of Home Assistant's documentation. No Home Assistant runs here."""
import json
import re

import jinja2
import pytest

from broker import BOILER, Broker, boiler_site
from doubles import Ccm43, Ecl, H4f6, Nlii, TcpServer, Volcano
from harness import wait_for

COMMON = {"platform", "name", "unique_id", "default_entity_id", "entity_category", "enabled_by_default"}
STATE = {"state_topic", "value_template"}
KEYS = {
    "sensor": STATE | {"device_class", "state_class", "unit_of_measurement", "options",
                       "suggested_display_precision"},
    "binary_sensor": STATE | {"device_class", "payload_on", "payload_off"},
    "switch": STATE | {"command_topic", "payload_on", "payload_off"},
    "number": STATE | {"command_topic", "device_class", "unit_of_measurement", "min", "max", "step", "mode"},
    "select": STATE | {"command_topic", "options"},
    "text": STATE | {"command_topic"},
    "button": {"command_topic", "payload_press"},
    "climate": {"current_temperature_topic", "current_temperature_template", "temperature_state_topic",
                "temperature_state_template", "temperature_command_topic", "min_temp", "max_temp",
                "temp_step", "temperature_unit", "modes", "mode_state_topic", "mode_state_template",
                "mode_command_topic", "action_topic", "action_template"},
}
DENSITY = ["\u03bcg/m³"]
UNITS = {
    "aqi": [None], "enum": [None], "carbon_dioxide": ["ppm"], "duration": ["ms", "s", "min", "h", "d"],
    "energy": ["Wh", "kWh", "MWh"], "humidity": ["%"], "illuminance": ["lx"], "pm1": DENSITY, "pm25": DENSITY,
    "pm10": DENSITY, "power": ["W", "kW"], "pressure": ["Pa", "hPa", "bar"], "temperature": ["°C", "°F", "K"],
    "volatile_organic_compounds": DENSITY, "volatile_organic_compounds_parts": ["ppm", "ppb"],
    "voltage": ["V", "mV"], "volume": ["L", "m³"], "volume_flow_rate": ["L/h", "m³/h"],
}


def config_topic(device):
    return f"homeassistant/device/modgate_test_{device}/config"


def state(watcher, entity, topic="state_topic", template="value_template"):
    reading = watcher.wait_json(entity[topic])
    return jinja2.Template(entity[template]).render(value_json=reading)


def wait_entities(watcher, device, test=lambda entities: True):
    return watcher.wait_json(config_topic(device), lambda message: test(message["components"]))["components"]


def check_entity(entity):
    platform = entity["platform"]
    assert entity.keys() <= COMMON | KEYS[platform]
    assert re.fullmatch(r"[a-zA-Z0-9_-]+", entity["unique_id"]) and entity["name"]
    assert re.fullmatch(platform + r"\.[a-z0-9]+(_[a-z0-9]+)*", entity["default_entity_id"])
    if platform in ("sensor", "binary_sensor"):
        assert "state_topic" in entity and entity.get("entity_category") != "config"
    elif platform != "climate":
        assert entity["command_topic"].endswith("/set")
    if platform in ("sensor", "number") and "device_class" in entity:
        assert entity.get("unit_of_measurement") in UNITS[entity["device_class"]]
    if entity.get("device_class") in ("energy", "volume"):
        assert entity.get("state_class") != "measurement"
    if "options" in entity:
        assert entity["options"] and "state_class" not in entity
    if platform == "number":
        assert entity["min"] < entity["max"] and entity["step"] >= 0.001


def check_state(entity, text):
    if "options" in entity:
        assert text in entity["options"]
    elif "payload_on" in entity:
        assert text in (entity["payload_on"], entity["payload_off"])
    elif entity["platform"] == "number":
        assert entity["min"] <= float(text) <= entity["max"]
    elif entity.keys() & {"unit_of_measurement", "state_class", "suggested_display_precision"}:
        float(text)


@pytest.fixture
def broker(tmp_path, stack):
    return stack.enter_context(Broker(tmp_path))


@pytest.fixture
def serve(broker, stack, modgated):
    def serve(profile, double, **settings):
        server = stack.enter_context(TcpServer([double]))
        device = {"profile": profile, "bus": "bus", "unit_id": double.unit_id, "writable": True, **settings}
        modgated({"buses": {"bus": {"tcp": f"127.0.0.1:{server.port}"}}, "devices": {"unit": device},
                  "mqtt": {"broker": broker.address, "home_assistant": True}})
        return broker.watch()
    return serve


@pytest.mark.parametrize("profile, double, expected", [
    ("volcano-ec", Volcano, {"room-thermostat": "climate", "power": "switch", "mode": "select",
                             "setpoint": "number", "heating_output": "binary_sensor", "clock-now": "button",
                             "weekday_period1_start": "text", "modbus_baud": "sensor",
                             "factory_reset": None}),
    ("h4f6", H4f6, {"zone1-thermostat": "climate", "zone2-thermostat": "climate", "restart": None}),
    ("nlii", Nlii, {"co2": "sensor", "pm10": None}),
    ("ccm-43", Ccm43, {"alarm": "binary_sensor"}),
    ("ecl-comfort", Ecl, {"alarm1": "binary_sensor", "circuit1_optimizer-off": "button", "restart": None}),
])
def test_each_shipped_device_is_announced_by_the_rules(serve, profile, double, expected):
    watcher = serve(profile, double())
    present = {key for key in expected if expected[key]}
    entities = wait_entities(watcher, "unit", lambda found: present <= found.keys())
    assert {key: entities.get(key, {}).get("platform") for key in expected} == expected
    message = watcher.wait_json(config_topic("unit"), availability_mode="all")
    assert message["origin"]["name"] == "modgate"
    assert message["device"]["identifiers"] == ["modgate_test_unit"]
    for availability in message["availability"]:
        watcher.wait_text(availability["topic"], "online")
    assert len({entity["unique_id"] for entity in entities.values()}) == len(entities)
    assert sum(entity.get("enabled_by_default", True) for entity in entities.values()) < 200
    for entity in entities.values():
        check_entity(entity)
        if "state_topic" in entity and (text := state(watcher, entity)) != "None":
            assert watcher.wait_json(entity["state_topic"])["quality"] != "unsupported"
            check_state(entity, text)


def test_a_thermostat_is_a_climate_entity(serve):
    heater = Volcano()
    watcher = serve("volcano-ec", heater, interval="200ms", setting_interval="1s")
    entities = wait_entities(watcher, "unit")
    climate = entities["room-thermostat"]
    assert (climate["min_temp"], climate["max_temp"], climate["temp_step"]) == (5, 40, 0.5)
    assert climate["modes"] == ["off", "heat", "cool"] and climate["temperature_unit"] == "C"
    assert state(watcher, climate, "current_temperature_topic", "current_temperature_template") == "21.5"
    assert state(watcher, climate, "action_topic", "action_template") == "heating"
    assert entities["hysteresis"]["entity_category"] == "config"
    assert "device_class" not in entities["hysteresis"]

    thermostat = climate["mode_command_topic"].removesuffix("/set")
    for mode, power, season in [("heat", 1, 1), ("off", 0, 1), ("cool", 1, 0)]:
        assert watcher.command(thermostat, mode)["ok"]
        assert (heater.coils[2], heater.holding[21]) == (power, season)
        wait_for(lambda: state(watcher, climate, "mode_state_topic", "mode_state_template") == mode)
    assert watcher.command(thermostat, "auto")["code"] == "invalid_value"
    assert watcher.command(climate["temperature_command_topic"].removesuffix("/set"), "23.5")["ok"]
    assert heater.holding[23] == 2350

    heater.set_fahrenheit(True)
    entities = wait_entities(watcher, "unit", lambda found: (
        found["room-thermostat"]["temperature_unit"] == "F" and found["setpoint"]["min"] == 41 and
        found["setpoint"]["unit_of_measurement"] == "°F"))
    assert entities["setpoint"]["max"] == entities["room-thermostat"]["max_temp"] == 104
    heater.break_sensor()
    wait_for(lambda: state(watcher, entities["room_temperature"]) == "None")


def test_a_device_that_is_not_writable_has_no_controls(serve):
    entities = wait_entities(serve("volcano-ec", Volcano(), writable=False), "unit")
    assert {entity["platform"] for entity in entities.values()} == {"sensor", "binary_sensor", "climate"}
    assert "command_topic" not in json.dumps(entities)


def test_it_announces_again_when_home_assistant_starts(serve):
    watcher = serve("nlii", Nlii())
    wait_entities(watcher, "unit")
    seen = len(watcher.texts(config_topic("unit")))
    watcher.publish("homeassistant/status", "online")
    wait_for(lambda: len(watcher.texts(config_topic("unit"))) > seen)


@pytest.mark.parametrize("while_down", [False, True])
def test_what_is_removed_is_withdrawn(broker, stack, modgated, while_down):
    watcher = broker.watch()
    strangers = ["homeassistant/device/modgate_test-2_spare/config", "homeassistant/device/lamp/config"]
    for topic in strangers:
        watcher.publish(topic, "{}", retain=True)
    _, config = boiler_site(stack, {"broker": broker.address, "home_assistant": True},
                            devices=("boiler", "spare"))
    daemon = modgated(config, {"boiler": BOILER})
    wait_entities(watcher, "spare")
    assert wait_entities(watcher, "boiler")["pump"]["platform"] == "switch"

    del config["devices"]["spare"]
    config["devices"]["boiler"]["writable"] = ["setpoint", "mode"]
    points = {name: point for name, point in BOILER["points"].items() if name != "ticks"}
    profiles = {"boiler": {"points": points}}
    if while_down:
        daemon.stop()
        daemon.configure(config, profiles)
        daemon.start()
    else:
        assert daemon.reload(config, profiles)
    watcher.wait_text(config_topic("spare"), "")
    entities = wait_entities(watcher, "boiler", lambda found: "ticks" not in found)
    assert entities["pump"]["platform"] == "binary_sensor"
    removals = {key: entity["platform"] for text in watcher.texts(config_topic("boiler"))
                for key, entity in json.loads(text)["components"].items() if len(entity) == 1}
    assert removals == {"ticks": "sensor", "pump": "switch"}
    assert {topic for topic in broker.watch().retained() if "config" in topic} == {
        config_topic("boiler"), *strangers}


def test_a_device_that_is_silent_at_the_start_keeps_its_entities(broker, stack, modgated):
    watcher = broker.watch()
    boiler, config = boiler_site(stack, {"broker": broker.address, "home_assistant": True})
    daemon = modgated(config, {"boiler": BOILER})
    entities = wait_entities(watcher, "boiler")
    daemon.stop()
    boiler.silent = True
    daemon.start().wait_state("boiler", "offline")
    watcher.wait_text("modgate/test/devices/boiler/status", "offline")
    seen = len(watcher.texts(config_topic("boiler")))
    boiler.silent = False
    wait_for(lambda: len(watcher.texts(config_topic("boiler"))) > seen)
    assert all(json.loads(text)["components"] == entities for text in watcher.texts(config_topic("boiler")))
