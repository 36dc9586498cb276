"""A unit that remembers all that its points have held. Most of its reads have a twin of the same shape."""
from collections import deque

from doubles import Device, Line, wire

LINE = Line(115200, "N", 1)
SETTING = {"access": "rw", "volatile": True}
POINTS = {
    **{f"word{n}": {"holding": 10 * n} for n in range(5)},
    **{f"input{n}": {"input": 10 * n} for n in range(2)},
    **{f"block{n}_{at}": {"input": 100 * n + 4 * at, "type": "u64"} for n in (1, 2) for at in range(3)},
    "pair": {"holding": 100, "type": "u32"},
    "setting": {"holding": 200, **SETTING},
    "wide_setting": {"holding": 210, "type": "u32", **SETTING},
    "open": {"coil": 0},
    "shut": {"coil": 10},
    "pulse": {"holding": 300, "access": "command"},
}
PROFILE = {"title": "Unit", "line": LINE._asdict() | {"parity": "none"}, "protocol": {"read_gaps": False},
           "points": POINTS}
WRITTEN = ["setting", "wide_setting", "pulse"]
MEASURED = [name for name, point in POINTS.items() if name not in WRITTEN and "coil" not in point]
POLLED = [name for name in POINTS if name != "pulse"]


def size_of(point):
    return {"u32": 2, "u64": 4}.get(POINTS[point].get("type"), 1)


def number_of(words):
    return int.from_bytes(wire.pack_words(words), "big")


class Unit(Device):
    """`words` counts up for the whole line, so no two registers on it hold the same."""

    def __init__(self, name, unit_id, words):
        super().__init__(unit_id, LINE)
        self.name, self.words = name, words
        self.requests, self.writes = deque(maxlen=1), deque(maxlen=1)
        self.coils = {0: 1, 10: 0}
        self.held = {"open": [True], "shut": [False]}
        self.may_refuse = False
        for point in MEASURED + WRITTEN:
            self.held[point] = []
            self.change(point)

    def new_words(self, point):
        return [next(self.words) & 0xFFFF for _ in range(size_of(point))]

    def change(self, point):
        self._store(point, self.new_words(point))

    def write(self, table, address, values):
        for point in WRITTEN:
            if (table, address, len(values)) == ("holding", POINTS[point]["holding"], size_of(point)):
                return self._store(point, values)
        raise self.lacks(table, [address])

    def _store(self, point, words):
        table = "input" if "input" in POINTS[point] else "holding"
        with self.lock:
            self.held[point].append(number_of(words))
            getattr(self, table).update(enumerate(words, POINTS[point][table]))
