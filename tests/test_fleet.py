"""Three sites on one broker, under the access list that docs/fleet.md gives."""
import re

import pytest

from broker import BOILER, Broker, boiler_site
from harness import ROOT, wait_for

SITES = ["north", "south", "west"]
PASSWORDS = {user: f"password-of-{user}" for user in [*SITES, "operator", "viewer"]}


@pytest.fixture
def broker(tmp_path, stack):
    page = (ROOT / "docs/fleet.md").read_text()
    access_list = re.search(r"```\n(# /etc/mosquitto/acl\n.*?)```", page, re.S)
    (tmp_path / "acl").write_text(access_list[1])
    return stack.enter_context(Broker(tmp_path, [f"acl_file {tmp_path}/acl"], PASSWORDS))


@pytest.fixture
def start(broker, stack, modgated):
    def start(site, user=None, devices=("boiler",)):
        login = {"username": user or site, "password": PASSWORDS[user or site]}
        mqtt = {"broker": broker.address, "home_assistant": True, **login}
        boiler, config = boiler_site(stack, mqtt, site, devices)
        return boiler, modgated(config, {"boiler": BOILER})
    return start


def watch(broker, user):
    return broker.watch(login=(user, PASSWORDS[user]))


def point(site, name):
    return f"modgate/{site}/devices/boiler/points/{name}"


def wait_site(watcher, site, flow):
    watcher.wait_text(f"modgate/{site}/status", "online")
    watcher.wait_text(f"modgate/{site}/devices/boiler/status", "online")
    watcher.wait_json(point(site, "flow"), value=flow, quality="good")
    return watcher.wait_json(f"homeassistant/device/modgate_{site}_boiler/config")


def test_every_state_is_right_after_a_broker_restart_and_a_kill(broker, start):
    boilers, daemons = zip(*map(start, SITES))
    operator = watch(broker, "operator")
    ids = [entity["unique_id"] for site in SITES
           for entity in wait_site(operator, site, 21.5)["components"].values()]
    assert len(set(ids)) == len(ids) == len(SITES) * len(BOILER["points"])

    broker.stop()
    for number, boiler in enumerate(boilers):
        boiler.input[0] = 300 + 10 * number
    operator = watch(broker.start(), "operator")
    for number, site in enumerate(SITES):
        wait_site(operator, site, 30 + number)

    daemons[2].kill()
    operator.wait_text("modgate/west/status", "offline")
    retained = watch(broker, "viewer").retained()
    assert [retained[f"modgate/{site}/status"] for site in SITES] == ["online", "online", "offline"]

    operator.publish(point("west", "setpoint") + "/set", "44")
    assert operator.command(point("south", "setpoint"), "55")["ok"]
    daemons[2].start()
    wait_site(operator, "west", 32)
    for site in SITES:
        assert operator.command(point(site, "pump"), "true")["ok"]
    assert [boiler.holding[0] for boiler in boilers] == [600, 550, 600]


def test_the_access_list_keeps_sites_and_viewers_in_their_place(broker, start):
    boiler, _ = start("south")
    operator = watch(broker, "operator")
    wait_site(operator, "south", 21.5)
    assert watch(broker, "north").retained() == {}
    assert point("south", "flow") in watch(broker, "viewer").retained()
    for user in ("north", "viewer"):
        for topic, payload in [(point("south", "setpoint") + "/set", "5"),
                               ("homeassistant/device/modgate_south_boiler/config", "")]:
            client = watch(broker, user)
            sent = client.send(topic, payload)
            wait_for(lambda: client.was_dropped or sent.is_published())
    assert operator.command(point("south", "pump"), "true")["ok"]
    assert boiler.holding[0] == 600
    assert "" not in operator.texts("homeassistant/device/modgate_south_boiler/config")


@pytest.mark.parametrize("mistake", [{"user": "north"}, {"devices": ("boiler", "unlisted")}])
def test_a_daemon_that_the_list_refuses_says_so(start, mistake):
    _, daemon = start("south", **mistake)
    wait_for(lambda: "access list" in daemon.log or "not authorised" in daemon.log)


def test_two_daemons_of_one_site_say_so(start):
    daemons = [start("south")[1] for _ in range(2)]
    wait_for(lambda: any("the same `site`" in daemon.log for daemon in daemons))
