"""An ECL Comfort has the parameters of its application key, and one that it lacks fails a whole read."""
import itertools

import pytest

from doubles import Ecl, Volcano
from ecl_site import pnus_of, start_site_fixture  # noqa: F401
from harness import wait_for

# Points whose presence also hangs on another point's value.
CONDITIONAL = ("meter", *(f"sensor{n}_{part}" for n in range(7, 17) for part in ("temperature", "value")),
               *(f"circuit{n}_sensor{sensor}_" for n in (1, 2, 3) for sensor in range(7, 11)))


def is_refused(request):
    return request.reply is not None and request.reply[0] & 0x80


def misjudged(site, profile):
    """The polled points that are served though the controller lacks them, or the reverse."""
    readings, wrong = site.readings(), []
    for name, point in profile.items():
        if point["poll"] != "demand" and point["access"] != "command" and not name.startswith(CONDITIONAL):
            exists = all(point["address"] + 1 + index in site.ecl for index in range(point["count"]))
            if readings[name]["quality"] not in (("good", "fault") if exists else ("unsupported",)):
                wrong.append(name)
    return wrong


def wait_rounds(site, pnu, rounds):
    """The requests of the time in which this PNU was read so often."""
    start = len(site.ecl.requests)
    wait_for(lambda: sum(pnu in pnus_of(request) for request in site.ecl.requests[start:]) >= rounds)
    return site.ecl.requests[start:]


@pytest.mark.parametrize("key", ["A266.1", "A237.1"])
def test_exactly_the_missing_parameters_are_unsupported_and_not_asked_for_again(start_site, key):
    site = start_site(key, setting_interval="1s")
    site.wait_learnt()
    assert misjudged(site, site.profile()) == []
    assert [request for request in wait_rounds(site, 11180, 3) if is_refused(request)] == []
    assert site.daemon.get("/devices/heating")["state"] == "online"


def test_what_exists_is_read_in_blocks_afterwards(start_site):
    ecl = Ecl()
    del ecl[11175]
    site = start_site(ecl=ecl, setting_interval="1s")
    readings = site.wait_learnt()
    names = ("circuit1_motor_protection", "circuit1_curve_slope", "circuit1_flow_min")
    assert [readings[name]["quality"] for name in names] == ["good", "unsupported", "good"]
    wait_rounds(site, 11180, 2)
    reads = {pnus_of(request) for request in wait_rounds(site, 11180, 2)}
    assert {range(11177, 11188), range(3110, 3116), range(10700, 10784)} <= reads


def test_learning_holds_up_neither_live_values_nor_a_neighbour(start_site):
    """On a paced line the refusals take many seconds, in which several rounds fall due."""
    heater = Volcano(unit_id=2)
    neighbour = {"profile": "volcano-ec", "bus": "plant", "unit_id": 2}
    site = start_site(serial={"paced": True, "latency": 0.005}, neighbours={"hall": (heater, neighbour)})
    wait_for(lambda: site.ecl.refused > 500, timeout=300)
    refusals = [request.time for request in site.ecl.requests if is_refused(request)]
    sensor = [request.time for request in site.ecl.requests
              if 10201 in pnus_of(request) and not is_refused(request)]
    room = [request.time for request in heater.requests if request.pdu[0] == 4]
    # A refusal takes 10 ms or more, so an interval of 1 s has room for 100 of them.
    for polls in (sensor, room):
        for earlier, later in itertools.pairwise([0, *polls, float("inf")]):
            assert sum(earlier < time < later for time in refusals) <= 200


def test_another_key_is_learnt_anew(start_site):
    site = start_site("A266.1")
    profile, readings = site.profile(), site.wait_learnt()
    assert readings["circuit2_charge_difference"]["quality"] == "unsupported"
    assert readings["circuit2_proportional_band"]["quality"] == "good"
    site.ecl.set_key("A237.1")
    site.wait("application", value="A237.1")
    site.wait("circuit2_charge_difference", quality="good")
    site.wait("circuit2_proportional_band", quality="unsupported", value=None)
    wait_for(lambda: not misjudged(site, profile), what="the new key's parameters")


def test_a_new_version_of_the_key_is_learnt_anew(start_site):
    site = start_site()
    assert site.wait_learnt()["circuit1_curve_shift"]["quality"] == "unsupported"
    site.poke({11176: -3, 2063: 0x0900})
    site.wait("circuit1_curve_shift", value=-3)


def test_missing_parameters_are_tried_again_after_a_reconnect(start_site):
    site = start_site()
    assert site.wait_learnt()["circuit1_curve_shift"]["quality"] == "unsupported"
    site.transport.stop()
    site.daemon.wait_state("heating", "offline")
    site.poke({11176: 2})
    site.transport.start()
    site.wait("circuit1_curve_shift", value=2)


def test_a_missing_parameter_is_not_written(start_site):
    site = start_site()
    site.wait_learnt()
    reply = site.daemon.put("heating", "circuit3_comfort_setpoint", 21)
    assert reply.status == 404 and "unsupported" in reply.json["detail"], reply.text
    assert site.take_writes() == []
