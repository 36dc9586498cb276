"""The rows on Modbus/TCP. The master has one core and the devices another, and the contestants take turns."""
import time
from collections import namedtuple
from statistics import median

from harness import wait_for
from rig import Rig, cpu_time, interleave, memory, on_core
from table import Line, compare, cpu, mib, ms, none_of, rate

POINTS = 100
Usage = namedtuple("Usage", "replies cpu pss anonymous missed")


def profile(points=POINTS):
    return {"points": {f"p{address}": {"holding": address, "type": "i16", "scale": 0.1, "unit": "°C"}
                       for address in range(points)}}


def site(ports, **device):
    return {"buses": {f"b{index}": {"tcp": f"127.0.0.1:{port}"} for index, port in enumerate(ports)},
            "devices": {f"d{index}": {"profile": "meter", "bus": f"b{index}", **device}
                        for index in range(len(ports))}}


def missed_polls(daemon):
    return sum(bus["missed_polls"] + bus["timeouts"] for bus in daemon.get("/buses")["buses"])


def start_modgate(rig, ports, period):
    daemon = rig.modgate(site(ports, interval=f"{period}s"), {"meter": profile()}, rig.unshared_libraries())
    return daemon.process, lambda: missed_polls(daemon)


def start_loop(rig, ports, period):
    return rig.loop(ports, [(1, 3, 0, POINTS)], "-p", period * 1000), lambda: None


def start_collectd(rig, ports, period):
    hosts = [['Address "127.0.0.1"', f'Port "{port}"'] for port in ports]
    return rig.collectd(hosts, [1], [(3, address) for address in range(POINTS)], period), lambda: None


def usage(start, devices, period, seconds, *farm_options):
    """Replies and CPU time are for each second."""
    with Rig() as rig:
        with on_core(-1):
            farm = rig.farm(devices, *farm_options)
        with on_core(0):
            process, count_missed = start(rig, farm.ports, period)
        wait_for(lambda: farm.replies() >= devices, what="the first polls")
        time.sleep(0.3 + 1.2 * period)
        before = time.monotonic(), farm.replies(), cpu_time(process)
        time.sleep(seconds)
        after = time.monotonic(), farm.replies(), cpu_time(process)
        elapsed, replies, spent = (late - early for early, late in zip(before, after))
        sizes = memory(process)
        return Usage(replies / elapsed, spent / elapsed, sizes["Pss"], sizes["Pss_Anon"], count_missed())


def middle(runs, field):
    return median(getattr(run, field) for run in runs)


def flat_out():
    """one TCP device, polled flat out"""
    for measure, options, target in (("One TCP device flat out, transactions", [], 0.8),
                                     ("  if each reply changes all 100 values", ["-r"], None)):
        runs = interleave(5, ours=lambda: usage(start_modgate, 1, 0, 1.5, *options),
                          loop=lambda: usage(start_loop, 1, 0, 1.5, *options))
        yield compare(measure, rate, middle(runs["ours"], "replies"), "libmodbus loop",
                      middle(runs["loop"], "replies"), at_least=target)


def many():
    """50 and 500 TCP devices of 100 points, once a second"""
    runs = interleave(3, ours=lambda: usage(start_modgate, 50, 1, 6),
                      loop=lambda: usage(start_loop, 50, 1, 6),
                      collectd=lambda: usage(start_collectd, 50, 1, 6),
                      large=lambda: usage(start_modgate, 500, 1, 6))
    for name, requests in (("ours", 50), ("loop", 50), ("collectd", 50 * POINTS), ("large", 500)):
        assert abs(middle(runs[name], "replies") / requests - 1) < 0.1, f"{name} did not keep the pace"
    spent, pss = ({name: middle(runs[name], field) for name in runs} for field in ("cpu", "pss"))
    yield compare("50 TCP devices, CPU", cpu, spent["ours"], "libmodbus loop", spent["loop"], at_most=3)
    yield compare("", cpu, spent["ours"], "collectd", spent["collectd"])
    yield Line("  PSS", mib(pss["ours"]), f"loop: {mib(pss['loop'])}; collectd: {mib(pss['collectd'])}",
               target="≤ 8 MiB", holds=pss["ours"] <= 8 * 2**20)
    yield Line("  of that, not from files", mib(middle(runs["ours"], "anonymous")))
    yield compare("500 TCP devices, CPU", cpu, spent["large"], "50 devices", spent["ours"], at_most=11)
    yield compare("  PSS", mib, pss["large"], "50 devices", pss["ours"], at_most=10)
    yield none_of("  polls missed", sum(run.missed for run in runs["large"]))


def thousand():
    """1,000 TCP buses"""
    with Rig() as rig:
        farm = rig.farm(1000)
        began = time.monotonic()
        daemon = rig.modgate(site(farm.ports), {"meter": profile()})
        wait_for(lambda: farm.replies() >= 1000, what="the first polls")
        took = time.monotonic() - began
        time.sleep(5)
        pss = memory(daemon.process)["Pss"]
        online = sum(device["state"] == "online" for device in daemon.get("/devices")["devices"])
        yield Line("1,000 TCP buses, online", f"{online:,}", target="1,000", holds=online == 1000)
        yield none_of("  polls missed", missed_polls(daemon))
        yield Line("  from the start to 1,000 replies", ms(took))
        yield Line("  PSS", mib(pss))
