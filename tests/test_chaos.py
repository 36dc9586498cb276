"""All line and TCP faults at once, on many buses, through the real daemon. docs/testing.md has the method."""
import os
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from random import Random

import pytest

from chaos.lines import TIMEOUT, Converter, EchoingSerial, Gateway, Serial
from chaos.unit import MEASURED, PROFILE
from chaos.witness import Witness
from harness import PATIENCE
from preload import HeapGauge

SEED = os.environ.get("MODGATE_CHAOS_SEED", "1")
TRANSACTIONS = int(os.environ.get("MODGATE_CHAOS_TRANSACTIONS", 100_000))
KINDS = {"serial": Serial, "echoing": EchoingSerial, "converter": Converter, "gateway": Gateway}
LINES_OF_A_KIND = 9
WRITERS = 4
HEAP_SLACK = 512  # bytes a unit: its plans and its last error differ from one calm to the next


def configuration(lines):
    return {
        "buses": {line.name: {**line.settings(), "timeout": f"{TIMEOUT}s", "retries": number % 3}
                  for number, line in enumerate(lines)},
        "devices": {unit.name: {"profile": "unit", "bus": line.name, "unit_id": unit.unit_id,
                                "interval": "200ms", "writable": True}
                    for line in lines for unit in line.devices},
    }


class Weather:
    """Turns the lines' faults on and off, and adds those that last: dead units and pulled plugs."""

    def __init__(self, lines, witness, pool):
        self.lines, self.witness, self.pool = lines, witness, pool
        self.units = [unit for line in lines for unit in line.devices]
        self.random = Random(SEED)
        self.stormy = False
        self.outages = {}  # a unit or a line: when it returns
        self.watcher = pool.submit(witness.watch)

    def transactions(self):
        return sum(line.transactions for line in self.lines)

    def has_made_every_fault(self):
        made = {(type(line), fault) for line in self.lines for fault in line.injected.copy()}
        return made == {(kind, fault) for kind in KINDS.values() for fault in kind.fault_names()}

    def storm(self, transactions, is_complete=lambda: True):
        goal = self.transactions() + transactions
        self._set_stormy(True)
        writers = [self.pool.submit(self._write, Random(self.random.random())) for _ in range(WRITERS)]
        try:
            while (done := self.transactions()) < goal or not is_complete():
                self._disturb()
                self._wait(lambda: self.transactions() > done, lambda: "the daemon has stopped polling")
        finally:
            self._set_stormy(False)
            self._end_outages(float("inf"))
        for writer in writers:
            writer.result()

    def calm(self):
        """Every measurement changes once more, so that each must be read again."""
        for unit in self.units:
            for point in MEASURED:
                unit.change(point)
        # Each must catch up once. On a busy machine there is always some unit that has just timed out.
        lagging = set(self.witness.behind())
        self._wait(lambda: lagging.intersection_update(self.witness.behind()) or not lagging,
                   lambda: f"not recovered: {sorted(lagging)}")

    def _wait(self, condition, complaint):
        deadline = time.monotonic() + 2 * PATIENCE
        while True:
            time.sleep(0.05)
            assert not self.watcher.done(), self.watcher.result()
            for wrong in self.witness.wrong_values():
                pytest.fail(wrong)
            if condition():
                return
            assert time.monotonic() < deadline, complaint()

    def _set_stormy(self, stormy):
        for each in (self, *self.lines):
            each.stormy = stormy

    def _write(self, random):
        while self.stormy:
            self.witness.write(random)
            time.sleep(0.05)

    def _disturb(self):
        now = time.monotonic()
        self._end_outages(now)
        for unit in self.random.sample(self.units, 5):
            unit.change(self.random.choice(MEASURED))
        unit, line = self.random.choice(self.units), self.random.choice(self.lines)
        if self.random.random() < 0.15:
            unit.silent = True
            self.outages[unit] = now + self.random.uniform(0.1, 3)
        if self.random.random() < 0.1:
            line.stop()
            self.outages[line] = now + self.random.uniform(0, 1)

    def _end_outages(self, now):
        for victim in [victim for victim, end in self.outages.items() if end <= now]:
            del self.outages[victim]
            if victim in self.lines:
                victim.start()
            else:
                victim.silent = False


def descriptors(daemon):
    """The most of several looks, since a busy machine causes time-outs, and those a new connection."""
    looks = []
    for _ in range(20):
        looks.append(len(os.listdir(f"/proc/{daemon.process.pid}/fd")))
        time.sleep(0.02)
    return max(looks)


def check_coverage(daemon, witness):
    """The run proves something only if the daemon felt the faults."""
    buses = daemon.get("/buses")["buses"]
    for counter in ("timeouts", "bad_frames", "exceptions", "junk_bytes", "stray_frames"):
        assert sum(bus[counter] for bus in buses) > 0, counter
    assert any(reply.status == 200 for *_, reply in witness.writes)


def test_no_wrong_value_no_hang_and_no_growth(modgated, stack, tmp_path):
    lines = [stack.enter_context(kind(f"{name}{number}", SEED))
             for name, kind in KINDS.items() for number in range(LINES_OF_A_KIND)]
    pool = stack.enter_context(ThreadPoolExecutor(WRITERS + 1))
    heap = HeapGauge(tmp_path)
    daemon = modgated(configuration(lines), {"unit": PROFILE}, heap.env)
    witness = Witness(daemon, lines)
    weather = Weather(lines, witness, pool)

    weather.storm(TRANSACTIONS // 5)
    weather.calm()
    heap_before, descriptors_before = heap.read(), descriptors(daemon)
    # A unit that denies a register from the start, or again and again, is rightly believed for an hour.
    for unit in weather.units:
        unit.may_refuse = True
    weather.storm(TRANSACTIONS - TRANSACTIONS // 5, weather.has_made_every_fault)
    weather.calm()
    heap_after, descriptors_after = heap.read(), descriptors(daemon)

    print(f"seed {SEED}: {weather.transactions()} transactions,",
          f"{sum(sum(line.injected.values()) for line in lines)} faults, {witness.changes} changes,",
          f"{witness.excused()} excused by {sum(len(line.stalls) for line in lines)} stalls,",
          f"writes {dict(Counter(reply.status for *_, reply in witness.writes))},",
          f"heap {heap_before} to {heap_after}, descriptors {descriptors_before} to {descriptors_after}")
    assert witness.wrong_values() == []
    witness.check_writes()
    check_coverage(daemon, witness)
    assert heap_after <= heap_before + HEAP_SLACK * len(weather.units)
    assert descriptors_after <= descriptors_before + 2
