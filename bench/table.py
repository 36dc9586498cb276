"""The lines of the benchmark's table."""
from dataclasses import dataclass
from typing import Optional

COLUMNS = "{:<44} {:>11}  {:<43} {:>6}  {:<9} {}"
HEADING = COLUMNS.format("Measure", "modgate", "Baseline", "Ratio", "Target", "")


@dataclass
class Line:
    measure: str
    figure: str
    baseline: str = ""
    ratio: str = ""
    target: str = ""
    holds: Optional[bool] = None

    def __str__(self):
        verdict = {True: "holds", False: "MISSED", None: ""}[self.holds]
        return COLUMNS.format(self.measure, self.figure, self.baseline, self.ratio, self.target,
                              verdict).rstrip()


def compare(measure, show, figure, name, baseline, at_most=None, at_least=None):
    """A figure beside a baseline, with a target for their ratio if one is given."""
    ratio = figure / baseline
    line = Line(measure, show(figure) if measure else "", f"{name}: {show(baseline)}", f"{ratio:.3f}×")
    if at_most is not None:
        line.target, line.holds = f"≤ {at_most}×", ratio <= at_most
    if at_least is not None:
        line.target, line.holds = f"≥ {at_least}×", ratio >= at_least
    return line


def none_of(measure, count):
    return Line(measure, str(count), target="0", holds=count == 0)


def ms(seconds):
    return f"{seconds * 1e3:,.{2 if seconds < 0.1 else 1}f} ms"


def us(seconds):
    return f"{seconds * 1e6:.1f} µs"


def cpu(share):
    return f"{share * 1e3:.2f} ms/s"


def rate(count):
    return f"{count:,.0f}/s"


def mib(size):
    return f"{size / 2**20:.1f} MiB"
