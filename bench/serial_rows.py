"""The rows on the paced wire. The contestants mostly wait, so they run at once, each on its own wire."""
import random
import time
from statistics import mean, median

from harness import free_port, wait_for
from rig import CHARACTER, LATENCY, SILENCE, Rig
from table import Line, compare, ms

UNITS = range(1, 9)
HOLDING = [*range(6), *range(8, 12), *range(17, 28), 30, 35, 40]
WANTED = [(3, address) for address in HOLDING] + [(4, 0), (4, 1)]
BEST_PLAN = [(3, 0, 41), (4, 0, 2)]
SETTING = 9
# The time in which the probes of a dead unit back off to their lasting pace.
BACK_OFF = 18


def read_time(count):
    return (8 + 5 + 2 * count) * CHARACTER + 2 * SILENCE + LATENCY


def limit(units):
    return units * sum(read_time(count) for _, _, count in BEST_PLAN)


def start_workload(rig, wire, device=None, **more):
    points = {f"r{function}_{address}": {"holding" if function == 3 else "input": address}
              for function, address in WANTED}
    points[f"r3_{SETTING}"]["access"] = "rw"
    devices = {f"unit{unit}": {"profile": "workload", "bus": "wire", "unit_id": unit, "interval": 0,
                               **(device or {})} for unit in UNITS}
    return rig.modgate({"buses": {"wire": {"serial": wire.path, "baud": 19200}}, "devices": devices, **more},
                       {"workload": {"points": points}})


def start_collectd(rig, wire):
    rig.collectd([[f'Device "{wire.path}"', "Baudrate 19200"]], UNITS, WANTED, interval=0.1)


def registers_read(transactions):
    return [(each.unit, each.function, address) for each in transactions if each.end
            for address in each.addresses]


def round_starts(transactions, address=0, functions=(3,)):
    return [each.start for each in transactions
            if each.unit == 1 and each.function in functions and address in each.addresses]


def median_round(starts):
    return median(later - earlier for earlier, later in zip(starts[1:], starts[2:]))


def mean_round(transactions, start, end, units):
    """The mean time from one read of a wanted register to the next."""
    read = registers_read(each for each in transactions if start <= each.start < end)
    counts = [read.count((unit, *register)) for unit in units for register in WANTED]
    assert max(counts) - min(counts) <= 1, "some registers were read less often than others"
    return (end - start) / mean(counts)


def least_gap(transactions, least=SILENCE):
    gap = min(each.gap for each in transactions[1:])
    return Line("  least gap between frames", ms(gap), target=f"≥ {ms(least)}", holds=gap >= least)


def bus():
    """8 units on a 19200-baud wire"""
    with Rig() as rig:
        wires = [rig.wire() for _ in range(3)]
        start_workload(rig, wires[0])
        rig.loop([wires[1].path], [(unit, *read) for unit in UNITS for read in BEST_PLAN],
                 "-s", round(SILENCE * 1e6))
        start_collectd(rig, wires[2])
        time.sleep(22)
        ours, loop, collectd = logs = [wire.transactions() for wire in wires]
    figure, loop_round, collectd_round = (
        mean_round(log, round_starts(log)[1], round_starts(log)[-1], UNITS) for log in logs)
    yield compare("Bus workload, a round", ms, figure, "the limit", limit(8), at_most=1.03)
    yield compare("", ms, figure, "libmodbus loop", loop_round)
    yield compare("", ms, figure, "collectd", collectd_round)
    yield least_gap(ours)


def dead():
    """the same with one unit dead"""
    with Rig() as rig:
        wires = [rig.wire("-d", UNITS[-1]) for _ in range(2)]
        start_workload(rig, wires[0], {"timeout": "500ms"})
        start_collectd(rig, wires[1])
        time.sleep(BACK_OFF + 46)
        ours, collectd = [wire.transactions() for wire in wires]
    # From a probe to a probe, so that the time holds its fair share of them.
    probes = [each.start for each in ours if not each.end and each.start > ours[0].start + BACK_OFF]
    figure = mean_round(ours, probes[0], probes[-1], UNITS[:-1])
    starts = round_starts(collectd)
    yield compare("One unit dead, a round", ms, figure, "the limit for seven", limit(7), at_most=1.05)
    yield compare("", ms, figure, "collectd", mean_round(collectd, starts[0], starts[-1], UNITS[:-1]))
    yield compare("  while the probes back off", ms, mean_round(ours, ours[0].start, probes[0], UNITS[:-1]),
                  "the limit for seven", limit(7))
    yield least_gap(ours)


def write():
    """writes to a saturated bus"""
    chance = random.Random(1)
    asked = []
    with Rig() as rig:
        wire = rig.wire()
        daemon = start_workload(rig, wire, {"writable": True})
        daemon.wait_reading(f"unit{UNITS[-1]}", "r4_0")
        for number in range(80):
            time.sleep(chance.uniform(0.1, 0.1 + limit(1)))
            asked.append(time.monotonic())
            reply = daemon.put(f"unit{chance.choice(UNITS)}", f"r3_{SETTING}", number)
            assert reply.status == 200, reply.text
        log = wire.transactions()
    first, written, polls = [], [], []
    for moment in asked:
        caused = [each for each in log if each.start > moment and each.addresses == [SETTING]]
        first.append(caused[0].start - moment)
        written.append(next(each.start for each in caused if each.function == 6) - moment)
        polls.append(sum(moment < each.end < caused[0].start for each in log))
    longest = max(each.end - each.start for each in log) + SILENCE
    yield compare("Write request to its first frame, worst", ms, max(first), "longest transaction", longest)
    yield Line("  polls that it waited for, at most", str(max(polls)), target="≤ 1", holds=max(polls) <= 1)
    yield Line("  median", ms(median(first)))
    yield Line("  to the write frame itself, worst", ms(max(written)))
    yield Line("  to the write frame itself, median", ms(median(written)))


def nlii():
    """the live values of an NLII-TVOC+RH+T"""
    status, silence = 0x7530, 0.004
    # The sensor refuses a read that spans a register which its model lacks.
    plan = [(1, 4, 0x7532, 3), (1, 4, 0x7543, 1), (1, 4, 0x7545, 2), (1, 4, status, 1)]
    with Rig() as rig:
        wires = [rig.wire("-p0x7530=0x39", "-p0x7538=0x1A", "-p0x7539=0x1F") for _ in range(2)]
        daemon = rig.modgate({"buses": {"wire": {"serial": wires[0].path}},
                              "devices": {"air": {"profile": "nlii", "bus": "wire", "interval": 0}}})
        rig.loop([wires[1].path], plan, "-s", round(silence * 1e6))
        daemon.wait_reading("air", "tvoc")
        time.sleep(8)
        ours, loop = [wire.transactions() for wire in wires]
    read = [{address for each in log[-20:] for address in each.addresses} for log in (ours, loop)]
    assert read[0] == read[1], "the contestants read different registers"
    figure, baseline = (median_round(round_starts(log, status, (4, 0x43))) for log in (ours, loop))
    yield compare("NLII-TVOC+RH+T, live values", ms, figure, "libmodbus loop, function 4", baseline,
                  at_most=0.5)
    yield least_gap(ours, silence)


def pass_through():
    """a Modbus/TCP client through modgate, on an idle bus"""
    port, count = free_port(), 200
    with Rig() as rig:
        wires = [rig.wire() for _ in range(2)]
        start_workload(rig, wires[0], {"points": {"*": "demand"}},
                       modbus_server={"listen": f"127.0.0.1:{port}"})
        wait_for(lambda: len(wires[0].transactions()) >= len(UNITS), what="the first probes")
        # The periods differ, so that the two do not keep in step.
        clients = [rig.loop([target], [(1, 3, 0, 6)], "-t", "-p", period)
                   for target, period in ((port, 50), (wires[1].path, 51))]
        figure, direct = (median(int(client.stdout.readline()) / 1e9 for _ in range(count))
                          for client in clients)
        assert len(wires[0].transactions()) >= count, "some reads never reached the wire"
    yield compare("Pass-through, a read of 6 registers", ms, figure, "a direct client", direct)
    yield Line("  added", ms(figure - direct), target="≤ 1 ms", holds=figure - direct <= 0.001)
