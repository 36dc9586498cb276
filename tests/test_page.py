"""The web page in headless Chromium, against the daemon and devices that the test can reach into."""
import csv
import re
import time
from datetime import datetime
from types import SimpleNamespace

import pytest
from selenium.webdriver.common.keys import Keys

from browser import Page, row, start_chromium
from doubles import Ecl, Generic, TcpServer
from harness import wait_for

MARKUP = '<img src=x onerror="alert(1)"><b>bold</b>'
PROFILE = f"""
title: '{MARKUP}'
templates:
  degrees: {{type: i16, scale: 0.1, unit: °C, cases: [{{when: {{fahrenheit: true}}, unit: °F}}]}}
points:
  temperature: {{input: 0, like: degrees, fault: [0x8000], level: main}}
  energy: {{input: 1, type: u64, unit: Wh}}
  model: {{input: 5, type: string, count: 2, title: '{MARKUP}', description: '{MARKUP}'}}
  option: {{input: 7, present: {{fahrenheit: true}}}}
  visits: {{input: 30, read_clears: true}}
groups:
  - title: '{MARKUP}'
    defaults: {{access: rw}}
    points:
      setpoint:
        {{holding: 0, like: degrees, min: 5, max: 40, step: 0.5,
         cases: [{{when: {{fahrenheit: true}}, min: 41, max: 104}}]}}
      mode: {{holding: 1, enum: {{0: eco, 1: frost_protection}}}}
      limit: {{holding: 2, min: 10, max: 50, labels: {{9: "off"}}}}
      start: {{holding: 3, format: minutes, step: 15}}
      valve: {{holding: 4, confirm: forces the valve, after_write: Release it when you leave.}}
      preset: {{holding: 5, type: u64}}
      holiday: {{holding: 9, format: date, fields: [year, month, day]}}
      clock: {{holding: 12, format: clock, fields: [year, month, day, hour, minute, second]}}
      pump: {{coil: 0}}
      fahrenheit: {{coil: 1}}
      restart: {{holding: 40, access: command, sends: 170}}
"""


@pytest.fixture(scope="module")
def chromium():
    with start_chromium() as driver:
        yield driver


@pytest.fixture
def page(chromium, modgated):
    """It asks for `modgated` so that the page is left before the daemon stops."""
    page = Page(chromium)
    page.expected = "^$"
    yield page
    chromium.get("about:blank")
    assert [line for line in page.complaints() if not re.search(page.expected, line)] == []


@pytest.fixture
def start(modgated, stack):
    def start_site(**config):
        holding = [210, 0, 20, 390, 0, 0, 0, 0, 0, 2020, 1, 2, 2020, 1, 2, 3, 4, 5]
        inputs = [210, 0xFFFF, 0xFFFF, 0xFFFF, 0xFFFF, 0x3C69, 0x3E21, 4]
        device = Generic(holding={**dict(enumerate(holding)), 40: 0}, coils={0: 0, 1: 0},
                         input={**dict(enumerate(inputs)), 30: 3})
        server = stack.enter_context(TcpServer([device]))
        config["buses"] = {"lan": {"tcp": f"127.0.0.1:{server.port}", "timeout": "2s"}}
        config["devices"] = {"rig": {"profile": "rig", "bus": "lan", "interval": "200ms", "writable": True}}
        daemon = modgated(config, {"rig": PROFILE})
        for point in ("temperature", "setpoint", "clock", "pump"):
            daemon.wait_reading("rig", point)
        return SimpleNamespace(daemon=daemon, url=daemon.url, device=device, server=server, config=config)

    return start_site


def edit(page, point, *keys):
    page.click(row(point, ".edit"))
    page.press(*keys)


def wait_saved(page, point, text):
    page.wait_text(row(point, ".success"), f"Saved. The device now holds {text}.")


def test_values_are_live_and_exact_and_markup_stays_text(page, start):
    site = start()
    page.open(site.url)
    page.wait_text(".device .value", "21.0 °C")
    assert page.texts(".device .subtitle") == [MARKUP]
    page.wait_text(".bus .pill", "Connected")

    page.click(".device a")
    page.wait_text(row("energy", ".value"), "18446744073709551615 Wh")
    assert page.texts(row("model", ":is(.title, .about p, .value)")) == [MARKUP, MARKUP, "<i>!"]
    assert page.texts(".group h2") == ["General", MARKUP]
    assert page.driver.find_elements("css selector", "main :is(img, b, i)") == []

    site.device.input[0] = 0x10000 - 50
    page.wait_text(row("temperature", ".value"), "-5.0 °C")
    site.device.input[0] = 0x8000
    page.wait_text(row("temperature", ".flag"), "fault")
    assert page.texts(row("temperature", ".value")) == ["–"]

    page.wait_gone(row("option"))
    page.click("#unsupported")
    page.wait_text(row("option", ".flag"), "unsupported")

    page.click(row("visits", ".refresh"))
    page.wait_words("dialog", "clears it")
    page.click("dialog .primary")
    page.wait_text(row("visits", ".value"), "3")


def test_a_write_and_a_refused_write_by_keyboard_alone(page, start):
    page.expected = "status of (401|422)"
    site = start()
    page.open(site.url)
    page.find(".device")
    page.press(Keys.TAB, Keys.ENTER, Keys.TAB, Keys.ENTER)
    page.find(row("setpoint"))
    page.press("/", "set-point", Keys.TAB, Keys.TAB)
    assert page.texts(".point .title") == ["Setpoint"]
    assert page.focused().get_attribute("aria-label") == "Change Setpoint"

    page.press(Keys.ENTER, "99")
    site.device.holding[0] = 180
    page.wait_text(row("setpoint", ".value"), "18.0 °C")
    assert page.focused().get_attribute("value") == "99"
    page.press(Keys.ENTER)
    page.give_token("a wrong one")
    page.wait_words("dialog", "did not accept")
    page.give_token()
    page.wait_text(row("setpoint", ".error"), site.daemon.put("rig", "setpoint", 99).json["detail"])
    assert site.device.writes == []

    page.press(Keys.BACKSPACE, Keys.BACKSPACE, "21,4", Keys.ARROW_UP, Keys.ENTER)
    wait_saved(page, "setpoint", "22.0 °C")
    assert site.device.holding[0] == 220
    assert page.focused().get_attribute("aria-label") == "Change Setpoint"

    page.press(Keys.ENTER, "1,000", Keys.ENTER)
    page.wait_words(row("setpoint", ".error"), "thousands separators")
    page.press(Keys.ESCAPE, Keys.ENTER, "45")
    site.device.coils[1] = 1
    page.wait_text(row("setpoint", ".value"), "22.0 °F")
    page.press(Keys.ENTER)
    page.wait_words(row("setpoint", ".error"), "the unit has changed to °F")
    page.press(Keys.ENTER)
    page.wait_text(".hint", "41 to 104 °F, in steps of 0.5")
    assert len(site.device.writes) == 1


def test_each_kind_of_control_writes_its_value(page, start):
    site = start()
    holding = site.device.holding
    page.open(site.url, "devices/rig")
    page.click(row("pump", "[role=switch]"))
    page.give_token()
    page.find(row("pump", "[aria-checked=true]"))
    assert site.device.coils[0] == 1

    edit(page, "mode", Keys.ARROW_DOWN, Keys.TAB, Keys.ENTER)
    wait_saved(page, "mode", "Frost protection")
    edit(page, "start", "0745P", Keys.ENTER)
    wait_saved(page, "start", "19:45")
    edit(page, "preset", str(2**64 - 2), Keys.ENTER)
    wait_saved(page, "preset", 2**64 - 2)
    edit(page, "holiday", "12242031", Keys.ENTER)
    wait_saved(page, "holiday", "2031-12-24")
    for point in ("limit", "clock"):
        page.click(row(point, ".edit"))
        page.click(row(point, ".shortcut"))
        page.find(row(point, ".success"))
    page.click(row("restart", ".run"))
    page.wait_text(row("restart", ".success"), "Sent.")
    assert [holding[address] for address in (1, 2, 3, 8, 9, 10, 11, 40)] == \
        [1, 9, 1185, 0xFFFE, 2031, 12, 24, 170]
    assert abs(datetime(*(holding[address] for address in range(12, 18))) - datetime.now()).days == 0

    edit(page, "valve", "1", Keys.ENTER)
    page.wait_words("dialog", "forces the valve")
    page.press(Keys.ENTER)
    page.wait_gone("dialog, [aria-busy]")
    assert holding[4] == 0
    page.press(Keys.ENTER)
    page.click("dialog .danger")
    page.wait_words(row("valve", ".warning"), "Release it when you leave.")
    assert holding[4] == 1


def test_an_outage_shows_as_stale_values_and_as_a_gap_in_the_chart(page, start, tmp_path):
    site = start(history={"retention": "1d"})
    page.open(site.url)
    page.wait_text(".device .state", "Online")
    site.server.stop()
    page.wait_text(".device .state", "Offline")
    page.wait_text(".device .flag", "stale")
    assert page.texts(".device .value") == ["21.0 °C"]
    page.wait_words(".device .last-error", "Last error")

    page.click(".device a")
    page.click(row("temperature", ".trend"))
    page.find(".chart .gap")
    time.sleep(3)  # a gap shows only if it spans a whole step of the chart, which is a second here
    site.device.input[0] = 250
    site.server.start()
    wait_for(lambda: len(page.texts(".chart .line")) >= 2, what="a line on each side of the gap")
    page.wait_words(".readout", "maximum 25.0 °C")
    assert page.texts(".readout")[0].startswith("Minimum 21.0 °C")
    page.driver.execute_script("document.querySelector('.chart svg').focus()")
    page.press(Keys.ARROW_LEFT)
    page.wait_words(".readout", "· 25.0 °C")

    page.driver.execute_cdp_cmd("Page.setDownloadBehavior",
                                {"behavior": "allow", "downloadPath": str(tmp_path)})
    page.click(".export")
    file = tmp_path / "rig-temperature.csv"
    wait_for(lambda: file.exists() and file.stat().st_size)
    values = [line["value"] for line in csv.DictReader(file.read_text().splitlines())]
    assert {"21", "", "25"} == set(values)


def test_without_history_the_chart_is_live_and_a_lost_daemon_is_announced(page, start):
    page.expected = "net::ERR_|status of 503"
    site = start()
    page.open(site.url, "devices/rig")
    page.click(row("mode", ".trend"))
    page.wait_words("dialog", "History is off")
    page.wait_words(".chart", "Eco")
    site.device.holding[1] = 1
    page.wait_words(".chart", "Frost protection")
    page.press(Keys.ESCAPE)

    edit(page, "limit", "33")
    site.daemon.stop()
    page.wait_words("#banner", "cannot be reached")
    site.device.input[0] = 190
    site.daemon.start()
    page.wait_text(row("temperature", ".value"), "19.0 °C")
    assert page.texts("#banner, #link") == ["Live", ""]
    assert page.focused().get_attribute("value") == "33"

    site.config["devices"]["rig"]["writable"] = False
    assert site.daemon.reload(site.config)
    page.wait_words(".device-page .subtitle", "read-only")
    assert page.texts(".edit, .run, [role=switch]") == []


def test_a_listener_that_guards_reads_asks_for_the_token_first(page, start):
    page.expected = "status of 401"
    site = start()
    site.daemon.stop()
    site.daemon.configure({**site.config, "http": {"listen": f"0.0.0.0:{site.daemon.port}"}})
    site.daemon.start()
    page.open(site.url)
    page.give_token()
    page.wait_text(".device .value", "21.0 °C")
    page.driver.refresh()
    site.device.input[0] = 220
    page.wait_text(".device .value", "22.0 °C")
    page.click("#token")
    page.find("dialog [name=token]")
    page.wait_gone(".device")


def test_a_thousand_points_are_folded_and_searchable(page, modgated, stack):
    server = stack.enter_context(TcpServer([Ecl()]))
    daemon = modgated({"buses": {"lan": {"tcp": f"127.0.0.1:{server.port}"}},
                       "devices": {"heating": {"profile": "ecl-comfort", "bus": "lan"}}})
    page.open(daemon.url, "devices/heating")
    page.wait_words(".group h2", "Holidays")
    assert page.driver.find_elements("css selector", ".point") == []
    page.find("#search").send_keys("schedule1 monday period2 start")
    page.wait_text(".point .title", "Schedule 1 Monday period 2 start")
    page.wait_text(".point .value", daemon.wait_reading("heating", "schedule1_monday_period2_start")["value"])
    page.press("x")
    page.wait_text(".empty", "No point matches.")
