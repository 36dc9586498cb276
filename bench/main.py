"""Prints each figure beside its baseline. Exits with 1 if a target is missed."""
import argparse
import os
import platform
import re
import sys
from pathlib import Path

import http_rows
import serial_rows
import tcp_rows
from rig import CORES
from table import HEADING

ROWS = {row.__name__.replace("_", "-"): row for row in (
    serial_rows.bus, serial_rows.dead, serial_rows.write, serial_rows.nlii, serial_rows.pass_through,
    tcp_rows.flat_out, tcp_rows.many, tcp_rows.thousand, http_rows.get, http_rows.history)}


def chosen_rows():
    listing = "".join(f"\n  {name:<14}{row.__doc__}" for name, row in ROWS.items())
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__, epilog="rows:" + listing,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("rows", nargs="*", metavar="ROW", help="by default all, which takes about 5 minutes")
    names = parser.parse_args().rows or ROWS
    for name in names:
        if name not in ROWS:
            parser.error(f"there is no row {name}; choose from {', '.join(ROWS)}")
    return [ROWS[name] for name in names]


def machine():
    model = re.search(r"^model name\s*: (.*)", Path("/proc/cpuinfo").read_text(), re.MULTILINE)
    return (f"{model[1] if model else platform.machine()}, {len(CORES)} cores, Linux {platform.release()}, "
            f"load {os.getloadavg()[0]:.1f}")


def main():
    rows = chosen_rows()
    print(machine(), "", HEADING.rstrip(), sep="\n", flush=True)
    missed = 0
    for row in rows:
        for line in row():
            print(line, flush=True)
            missed += line.holds is False
    print(f"\nTargets missed: {missed}" if missed else "\nAll targets hold.")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
