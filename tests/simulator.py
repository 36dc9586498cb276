"""Runs modgate-sim for a test."""
import contextlib
import subprocess

import pytest
from pymodbus.client import ModbusTcpClient

from harness import PATIENCE, program


class Simulator:
    """`address` is where it listens. It must exit cleanly, which shows that the sanitizers found nothing."""

    def __init__(self, log_file, arguments):
        self.log_file = log_file
        with open(log_file, "ab") as log:
            self.process = subprocess.Popen([program("modgate-sim"), *map(str, arguments)], text=True,
                                            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=log)
        self.address = self.process.stdout.readline().removeprefix("listening on ").strip()
        assert self.address, self.log

    @property
    def port(self):
        return int(self.address.rpartition(":")[2])

    @property
    def log(self):
        return self.log_file.read_text()

    def stop(self):
        self.process.terminate()
        self.process.stdout.close()
        assert self.process.wait(PATIENCE) == 0, self.log


@pytest.fixture(name="simulate")
def simulate_fixture(tmp_path, stack):
    """`simulator = simulate("--tcp", 0, "nlii")`"""
    started = []

    def start(*arguments):
        started.append(Simulator(tmp_path / f"simulator{len(started)}.log", arguments))
        stack.callback(started[-1].stop)
        return started[-1]

    return start


class Master:
    """pymodbus on one unit. A call gives the values read, None for a write, or the exception code."""

    def __init__(self, client, unit):
        self.client, self.unit = client, unit

    def __getattr__(self, name):
        def call(address, argument=1):
            reply = getattr(self.client, name)(address, argument, slave=self.unit)
            if reply.isError():
                return reply.exception_code
            if name.startswith("read"):
                return reply.registers if "registers" in name else reply.bits[:argument]
            return None

        return call


@contextlib.contextmanager
def tcp_master(simulator, unit=1, **options):
    with ModbusTcpClient("127.0.0.1", simulator.port, timeout=PATIENCE, **options) as client:
        yield Master(client, unit)
