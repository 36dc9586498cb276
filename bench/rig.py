"""Starts the programs of one measurement, and ends them."""
import contextlib
import os
import re
import shutil
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from harness import BUILD, Daemon, program, wait_for

CORES = sorted(os.sched_getaffinity(0))
# The line that tools/wire.c plays, in seconds.
CHARACTER = 11 / 19200
SILENCE = 3.5 * CHARACTER
LATENCY = 0.005


def tool(name):
    return BUILD / "bench" / name


def cpu_time(process):
    """Seconds in all its threads, to the nanosecond. The clock's id is clock_getcpuclockid(3)'s."""
    return time.clock_gettime(~process.pid << 3 | 2)


def memory(process):
    """Bytes by kind, such as Pss."""
    lines = Path(f"/proc/{process.pid}/smaps_rollup").read_text().splitlines()[1:]
    return {name.rstrip(":"): int(size) * 1024 for name, size, _ in map(str.split, lines)}


@contextlib.contextmanager
def on_core(index):
    """What starts meanwhile stays on one core: 0 for what is measured, -1 for its counterpart."""
    os.sched_setaffinity(0, {CORES[index]})
    try:
        yield
    finally:
        os.sched_setaffinity(0, CORES)


def interleave(runs, **contestants):
    """Calls the contestants in turn, and returns the list of each one's results."""
    results = {name: [] for name in contestants}
    for _ in range(runs):
        for name, measure in contestants.items():
            results[name].append(measure())
    return results


@dataclass
class Transaction:
    start: float
    end: float  # 0 if there was no reply
    gap: float
    request: bytes

    @property
    def unit(self):
        return self.request[0]

    @property
    def function(self):
        return self.request[1]

    @property
    def addresses(self):
        if self.function == 0x43:
            return [0x7530 + offset for offset in self.request[3:]]
        address, count = (int.from_bytes(self.request[at:at + 2], "big") for at in (2, 4))
        return list(range(address, address + (1 if self.function == 6 else count)))


class Wire:
    def __init__(self, log):
        self.log = log
        self.path = wait_for(self._lines, what="the wire's pty")[0]

    def _lines(self):
        return self.log.read_text().split("\n")[:-1]

    def transactions(self):
        return [Transaction(*(int(number) / 1e9 for number in times), bytes.fromhex(request))
                for *times, request in map(str.split, self._lines()[1:])]


class Farm:
    def __init__(self, process):
        self.process = process
        self.ports = process.stdout.readline().split()

    def replies(self):
        print(file=self.process.stdin, flush=True)
        return int(self.process.stdout.readline())


class Rig(contextlib.ExitStack):
    def folder(self):
        return Path(self.enter_context(tempfile.TemporaryDirectory(prefix="modgate-bench-")))

    def start(self, *command, **options):
        process = self.enter_context(subprocess.Popen(list(map(str, command)), text=True, **options))
        self.callback(self._end, process)
        return process

    @staticmethod
    def _end(process):
        assert process.poll() is None, f"{process.args[0]} ended early"
        process.kill()

    def wire(self, *options):
        log = self.folder() / "log"
        with open(log, "w") as output:
            self.start(tool("wire"), *options, stdout=output)
        return Wire(log)

    def farm(self, count, *options):
        return Farm(self.start(tool("farm"), *options, count, stdin=subprocess.PIPE, stdout=subprocess.PIPE))

    def modgate(self, config, profiles=None, env=None):
        daemon = Daemon(self.folder(), config, profiles, env)
        self.callback(daemon.stop)
        return daemon.start()

    def unshared_libraries(self):
        """An environment in which modgated has its own copy of each library but libc, so that their pages
        count in full, whatever else runs on the machine."""
        folder = self.folder()
        listing = subprocess.check_output(["ldd", program("modgated")], text=True)
        for name, path in re.findall(r"(\S+) => (\S+)", listing):
            if not name.startswith("libc.so"):
                shutil.copy(path, folder / name)
        return {"LD_LIBRARY_PATH": str(folder)}

    def loop(self, targets, reads, *options):
        """`reads` are (unit, function, address, count)."""
        plan = ["-r" + ":".join(map(str, read)) for read in reads]
        return self.start(tool("loop"), *options, *plan, *targets, stdout=subprocess.PIPE)

    def collectd(self, hosts, units, registers, interval):
        """`hosts` are the lines that say where each is; `registers` are (function, address).

        It has no output plug-in: values end in its cache, as modgate's do in its store.
        """
        folder = self.folder()
        lines = ['Hostname "bench"', f'BaseDir "{folder}"', f"Interval {interval}", "LoadPlugin modbus",
                 "<Plugin modbus>"]
        for index, (function, address) in enumerate(registers):
            lines += [f'<Data "r{index}">', f"RegisterBase {address}", "RegisterType Int16", "Type gauge",
                      f"RegisterCmd {'ReadHolding' if function == 3 else 'ReadInput'}",
                      f'Instance "r{index}"', "</Data>"]
        for number, host in enumerate(hosts):
            lines += [f'<Host "h{number}">', *host]
            for unit in units:
                collected = [f'Collect "r{index}"' for index in range(len(registers))]
                lines += [f"<Slave {unit}>", f'Instance "u{unit}"', *collected, "</Slave>"]
            lines += ["</Host>"]
        (folder / "collectd.conf").write_text("\n".join([*lines, "</Plugin>", ""]))
        return self.start("/usr/sbin/collectd", "-f", "-C", folder / "collectd.conf",
                          stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
