"""Judges all that the daemon says against what the units have held."""
import time
from collections import Counter
from datetime import datetime

from rest_site import EventStream

from .unit import POLLED, WRITTEN, number_of

HONEST_FAILURES = {502: "device_refused", 503: "unavailable", 504: "no_reply"}


def moment_of(reading):
    return datetime.fromisoformat(reading["time"]).timestamp()


class Witness:
    def __init__(self, daemon, lines):
        self.daemon = daemon
        self.units = {unit.name: (line, unit) for line in lines for unit in line.devices}
        self.latest = {}  # by device and point: the last event
        self.changes = 0
        self.writes = []
        self._reached = Counter()  # by device and point: how far into its past the events have come
        self._suspicions = []

    def watch(self):
        """Follows the event stream until the daemon ends it."""
        with EventStream(self.daemon) as events:
            for event, reading in events:
                if event == "reading":
                    self._judge(reading)

    def _judge(self, reading):
        key = reading["device"], reading["point"]
        self.latest[key] = reading
        self.changes += 1
        if reading["value"] is None and reading["quality"] != "good":
            return
        line, unit = self.units[reading["device"]]
        held = unit.held[reading["point"]]
        try:
            self._reached[key] = held.index(reading["value"], self._reached[key])
        except ValueError:
            frames = "".join(f"\n{frame.time:.3f} {frame.direction:7} {frame.data[:40].hex(' ')}"
                             for frame in line.frames.copy())
            self._suspicions.append((line, moment_of(reading), f"{reading}, but it held {held[-3:]}{frames}"))

    def wrong_values(self):
        # A line notes its stall only afterwards.
        return [text for line, moment, text in self._suspicions
                if time.time() > moment + 1 and not line.excuses(moment)]

    def excused(self):
        return sum(line.excuses(moment) for line, moment, _ in self._suspicions)

    def behind(self):
        """The points whose last event is not good, or not what the unit holds now."""
        return {(name, point): reading for name, (_, unit) in self.units.items() for point in POLLED
                if (reading := self.latest.get((name, point), {})).get("quality") != "good"
                or reading["value"] != unit.held[point][-1]}

    def write(self, random):
        _, unit = random.choice(list(self.units.values()))
        point = random.choice(WRITTEN)
        value = number_of(unit.new_words(point))
        self.writes.append((unit, point, value, self.daemon.put(unit.name, point, value)))

    def check_writes(self):
        """Each answer must be true, and no unit may have got a value that was not meant for it."""
        meant = {(unit, point, value) for unit, point, value, _ in self.writes}
        for _, unit in self.units.values():
            assert unit.violations == []
            assert {(unit, point, value) for point in WRITTEN for value in unit.held[point][1:]} <= meant
        for unit, point, value, reply in self.writes:
            arrivals = unit.held[point].count(value)
            story = f"{unit.name} {point} {value} arrived {arrivals} times: {reply.text}"
            assert arrivals <= 1 or point != "pulse", story
            if reply.status == 200:
                assert arrivals > 0 and reply.json["value"] == value, story
            else:
                assert reply.json["code"] == HONEST_FAILURES.get(reply.status), story
                assert arrivals == 0 or reply.status == 504, story
