"""From any legal state to any legal target, the ECL Comfort sees no illegal write and ends at the target."""
import calendar
import random
from datetime import date, datetime

import pytest

from ecl_site import DAYS, as_time, day_points, start_site_fixture  # noqa: F401

ROUNDS = 300
HALF_HOURS = sorted([*range(0, 2401, 100), *range(30, 2400, 100)])


@pytest.fixture
def site(start_site):
    return start_site("full", interval="1h", setting_interval="1h")


def last_sunday_of_march(year):
    return max(week[calendar.SUNDAY] for week in calendar.monthcalendar(year, 3))


def awkward_date(rng, last_year):
    """Mostly leap days, ends of months and the days around the start of summer time."""
    year = rng.choice([rng.randint(2009, last_year), rng.randrange(2012, last_year, 4), 2024, 2029])
    month = rng.choice([2, 2, 3, 3, rng.randint(1, 12)])
    last = calendar.monthrange(year, month)[1]
    days = [last, last, last_sunday_of_march(year), rng.randint(25, 31), rng.randint(1, last)]
    return date(year, month, min(rng.choice(days), last))


def legal_moment(rng, summer_time):
    while True:
        day, hour = awkward_date(rng, 2099), rng.choice([2, 2, rng.randrange(24)])
        moment = datetime(day.year, day.month, day.day, hour, rng.randrange(60))
        if not (summer_time and (day.month, day.day, moment.hour) == (3, last_sunday_of_march(day.year), 2)):
            return moment


def legal_day(rng):
    """Six times in order; the few to choose from make unused periods common."""
    return sorted(rng.choices([0, 2400, *rng.sample(HALF_HOURS, 6)], k=6))


@pytest.mark.parametrize("summer_time", [True, False])
def test_clock(site, summer_time):
    rng = random.Random(64045)
    site.poke({10198: summer_time})
    for _ in range(ROUNDS):
        start, target = legal_moment(rng, summer_time), legal_moment(rng, summer_time)
        site.ecl.clock = start
        writes = site.set({"clock": target.isoformat()})
        assert (site.ecl.clock, site.ecl.violations) == (target, []), (start, writes)
        assert len(writes) <= 7, (start, target, writes)


def test_holidays(site):
    rng = random.Random(10700)
    for _ in range(ROUNDS):
        number, mode = rng.randint(1, 20), rng.randrange(5)
        first = 10700 + 7 * (number - 1)
        old, new = (sorted(awkward_date(rng, 2050) for _ in range(2)) for _ in range(2))
        before, after = ([n for day in days for n in (day.day, day.month, day.year)] for days in (old, new))
        site.poke(dict(enumerate(before, first + 1)))
        label = ["off", "comfort", "comfort_7_to_23", "setback", "frost_protection"][mode]
        writes = site.set({f"holiday{number}_mode": label, f"holiday{number}_start": new[0].isoformat(),
                           f"holiday{number}_end": new[1].isoformat()})
        assert [site.ecl[first + index] for index in range(7)] == [mode, *after], (before, writes)
        assert site.ecl.violations == [], (before, writes)


def test_schedules(site):
    rng = random.Random(3110)
    for _ in range(ROUNDS):
        schedule, day = rng.randint(1, 6), rng.randrange(7)
        first = 3110 + 100 * (schedule - 1) + 10 * day
        before, after = legal_day(rng), legal_day(rng)
        site.poke(dict(enumerate(before, first)))
        values = list(zip(day_points(schedule, DAYS[day]), map(as_time, after)))
        writes = site.set(dict(rng.sample(values, 6)))
        changes = [(first + index, new) for index, new in enumerate(after) if new != before[index]]
        assert (sorted(writes), site.ecl.violations) == (changes, []), (before, after)


def test_a_whole_week_in_one_request(site):
    rng = random.Random(3175)
    for _ in range(10):
        week = [legal_day(rng) for _ in DAYS]
        site.set({name: as_time(time) for day, times in zip(DAYS, week)
                  for name, time in zip(day_points(1, day), times)})
        assert [[site.ecl[first + index] for index in range(6)] for first in range(3110, 3171, 10)] == week


def test_a_day_out_of_order_is_refused_whole(site):
    rng = random.Random(2400)
    for _ in range(100):
        times = rng.sample(HALF_HOURS, 6)
        if times != sorted(times):
            site.refuse(dict(zip(day_points(3, "friday"), map(as_time, times))), "invalid_value")
