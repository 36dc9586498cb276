"""Replacing a device: a backup of one double, restored to another."""
import json
import random
import re
import signal
from types import SimpleNamespace

import pytest
import yaml

from ctl import Background, ctl, on_terminal, rows
from doubles import Ecl, H4f6, Nlii, TcpServer, Volcano, ecl_pnus
from harness import ROOT, wait_for

VERSION_1 = ROOT / "tests/fixtures/backup-version-1.yaml"


@pytest.fixture
def pair(modgated, stack, tmp_path):
    """A daemon with the devices `old` and `new`, and a backup of the first."""
    def start(profile, old, new, **settings):
        servers = {"old": stack.enter_context(TcpServer([old])), "new": stack.enter_context(TcpServer([new]))}
        daemon = modgated({
            "buses": {name: {"tcp": f"127.0.0.1:{server.port}", "timeout": "5s"}
                      for name, server in servers.items()},
            "devices": {name: {"profile": profile, "bus": name, "unit_id": old.unit_id, "interval": "1h",
                               "writable": name == "new", **settings} for name in servers},
        })
        for name in servers:
            daemon.wait_state(name)
        file = tmp_path / "backup.yaml"
        file.write_text(ctl(daemon, "backup", "old").stdout, encoding="utf-8")
        return SimpleNamespace(daemon=daemon, file=file, server=servers["new"])

    return start


def commissioned_ecl(seed, key="A266.1"):
    """Every parameter of its circuits, schedules and holidays has a random legal value."""
    ecl, dice, changed = Ecl(key=key), random.Random(seed), set()

    def put(first, values):
        if first in ecl:
            for pnu, value in enumerate(values, first):
                ecl[pnu] = value
                changed.add(pnu)

    actions = {twin for pnu in (11173, 11315, 11324) for twin in ecl_pnus.twins(pnu)}
    for pnu in sorted(set(ecl_pnus.CIRCUITS) & ecl_pnus.WRITABLE.keys() - actions):
        put(pnu, [dice.choice(ecl_pnus.WRITABLE[pnu])])
    for day in ecl_pnus.SCHEDULE_DAYS:
        put(day, sorted(dice.sample(ecl_pnus.WRITABLE[day][1:], 6)))
    for first in ecl_pnus.HOLIDAYS:
        start, end = (31, dice.choice([1, 3, 5]), 2027), dice.choice([(29, 2, 2028), (30, 6, 2027)])
        put(first, [dice.randrange(5), *start, *end])
    return ecl, changed


def test_replacing_an_ecl_with_hundreds_of_settings(pair):
    (old, settings), (new, _) = commissioned_ecl(1), commissioned_ecl(2)
    old[4066], old[281] = 2, 77  # an override and an IP address
    before = dict(new.holding)
    differing = {pnu for pnu in settings if old[pnu] != new[pnu]}
    assert len(differing) > 250
    site = pair("ecl-comfort", old, new)
    done = ctl(site.daemon, "restore", "new", site.file)
    assert {pnu: new[pnu] for pnu in settings} == {pnu: old[pnu] for pnu in settings}
    assert (new[4066], new[281]) == (before[4065], before[280])
    written = {int.from_bytes(write.pdu[1:3], "big") + 1 for write in new.writes}
    assert differing <= written <= differing | {pnu for pnu in settings if 10700 <= pnu < 10840}
    assert re.search(r"Writing: (\d+) of \1\n", done.stderr) and "0 not restored" in done.stdout
    assert site.server.violations == [] and old.writes == []

    count = len(new.writes)
    assert ctl(site.daemon, "restore", "new", site.file).stdout.startswith("0 restored")
    assert len(new.writes) == count


def test_an_ecl_with_another_key_takes_what_it_has(pair):
    old, new = Ecl(key="A266.1"), Ecl(key="A237.1")
    old[11180], old[12184], old[4201] = 235, 77, 0
    for pnu, time in enumerate([100, 200, 300, 400, 0, 0], 3110):  # the last period is deleted
        old[pnu] = time
    site = pair("ecl-comfort", old, new)
    done = ctl(site.daemon, "restore", "new", site.file, "--json", code=2)
    report = json.loads(done.stdout)["settings"]
    assert report["circuit2_proportional_band"]["detail"] == "this unit lacks it"
    assert "only be chosen at the controller" in report["circuit1_mode"]["detail"]
    assert report["circuit1_comfort_setpoint"] == {
        "result": "restored", "before": "21.0 °C", "now": "23.5 °C", "backup": "23.5 °C", "written": True}
    assert [new[pnu] for pnu in (11180, 3110, 3111, 3112, 3113)] == [235, 100, 200, 300, 400]
    assert "A266.1" in done.stderr and "A237.1" in done.stderr
    assert site.server.violations == []


def volcano_in_fahrenheit():
    heater = Volcano()
    heater.set_fahrenheit(True)
    heater.holding.update({3: -180 & 0xFFFF, 21: 1, 22: 40, 23: 9500, 24: 5000, 25: 150, 26: 9000, 27: 10000,
                           28: 900, 29: 960, 30: 1200, 31: 1425})
    return heater


def volcano_in_celsius():
    heater = Volcano()
    heater.holding.update({22: 0, 23: 800, 26: 600, 27: 1200})
    return heater


def settings_of(heater):
    return [heater.holding[at] for at in (3, 4, *range(16, 41))], [heater.coils[at] for at in (2, 4, 5, 6)]


@pytest.mark.parametrize("make_old, make_new", [(volcano_in_fahrenheit, volcano_in_celsius),
                                                (volcano_in_celsius, volcano_in_fahrenheit)])
def test_replacing_a_volcano_that_has_the_other_unit(pair, make_old, make_new):
    old, new = make_old(), make_new()
    site = pair("volcano-ec", old, new)
    shown = on_terminal(site.daemon, "restore", "new", site.file)
    assert settings_of(new) == settings_of(old) and site.server.violations == []
    assert new.writes[0].pdu[:3] == bytes([5, 0, 5]), "the unit switch comes first"
    assert re.search(r"Writing: \d+ of \d+\r", shown) and "Verifying" in shown


def test_a_backup_is_yaml_for_any_reader_without_the_clock_or_the_line(pair):
    site = pair("volcano-ec", volcano_in_fahrenheit(), Volcano())
    backup = yaml.safe_load(site.file.read_text(encoding="utf-8"))
    assert (backup["modgate_backup"], backup["profile"], backup["complete"]) == (1, "volcano-ec", True)
    assert backup["settings"].items() >= {"setpoint": "95.00 °F", "frost_protection": "off", "power": True,
                                          "weekday_period1_start": "15:00", "clock_format": "24_hour"}.items()
    assert not {"clock", "modbus_baud", "modbus_address", "factory_reset"} & backup["settings"].keys()
    assert json.loads(ctl(site.daemon, "--json", "backup", "old").stdout)["settings"] == backup["settings"]


def test_a_dry_run_shows_the_differences_and_writes_nothing(pair):
    new = Volcano()
    site = pair("volcano-ec", volcano_in_fahrenheit(), new)
    shown = rows(ctl(site.daemon, "restore", "new", site.file, "--dry-run").stdout)
    assert ["setpoint", "22.00 °C", "95.00 °F"] in shown and ["mode", "cooling", "heating"] in shown
    assert "power" not in [row[0] for row in shown] and new.writes == []
    assert "writable: true" in ctl(site.daemon, "restore", "old", site.file, code=6).stderr


def test_a_backup_of_version_1_always_opens(pair):
    new = Volcano()
    site = pair("volcano-ec", Volcano(), new)
    ctl(site.daemon, "restore", "new", VERSION_1)
    assert [new.holding[at] for at in (3, 21, 22, 23, 28)] == [-180 & 0xFFFF, 1, 40, 7000, 375]
    assert [new.coils[at] for at in (2, 5, 6)] == [0, 1, 1] and site.server.violations == []


@pytest.mark.parametrize("profile, make", [("h4f6", H4f6), ("nlii", Nlii)])
def test_a_like_unit_needs_no_write(pair, profile, make):
    new = make()
    site = pair(profile, make(), new)
    done = ctl(site.daemon, "restore", "new", site.file)
    assert re.match(r"0 restored and verified, [1-9]\d* already", done.stdout)
    assert new.writes == [] and site.server.violations == []


def test_an_interrupted_restore_is_finished_by_the_next(pair):
    old, new = volcano_in_fahrenheit(), volcano_in_celsius()
    site = pair("volcano-ec", old, new)
    site.server.fault = lambda request, reply: [(1, reply)] if new.writes else None
    with Background(site.daemon, "restore", "new", site.file) as restore:
        wait_for(lambda: new.writes)
        restore.process.send_signal(signal.SIGINT)
        site.server.fault = None
        assert restore.process.wait(60) == 130 and "run it again" in restore.text
    assert settings_of(new) != settings_of(old)
    ctl(site.daemon, "restore", "new", site.file)
    assert settings_of(new) == settings_of(old) and site.server.violations == []
