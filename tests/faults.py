"""What the tests of line and TCP faults share: a meter whose two registers take a request each."""
import time

from doubles import Generic, wire
from harness import wait_for

LINE = {"baud": 19200, "parity": "even", "stop_bits": 1}
METER = {"title": "Meter", "line": LINE, "protocol": {"read_gaps": False},
         "points": {"near": {"holding": 0, "access": "rw", "volatile": True}, "far": {"holding": 100}}}
VALUES = {"near": 42, "far": 7}
READ_NEAR = wire.read_pdu(3, 0)


def meter(unit_id=1):
    return Generic(unit_id, holding={0: 42, 100: 7})


def start(modgated, bus, units=(1,), profile=METER, env=None, **device):
    """A daemon with the devices m1, m2… on the bus `b`."""
    devices = {f"m{unit}": {"profile": "meter", "bus": "b", "unit_id": unit, "interval": "200ms", **device}
               for unit in units}
    return modgated({"buses": {"b": {"timeout": "1s", **bus}}, "devices": devices}, {"meter": profile}, env)


def stats(daemon):
    return daemon.get("/buses")["buses"][0]


def values_are_right(daemon, device="m1"):
    """Whether all are good. A value that is wrong fails the test, whatever its quality."""
    points = daemon.get(f"/devices/{device}")["points"]
    for name, value in VALUES.items():
        assert points[name]["value"] in (value, None), points
    return all(points[name]["quality"] == "good" for name in VALUES)


def watch_until(daemon, condition):
    """Checks the values until the condition holds and they are good."""
    wait_for(lambda: values_are_right(daemon) & bool(condition()), what="the fault to pass")


def watch_requests(daemon, device, count=6):
    """Checks the values while the device gets so many more requests."""
    target = len(device.requests) + count
    watch_until(daemon, lambda: len(device.requests) >= target)


def wait_error(daemon, *words, device="m1"):
    def said():
        text = str(daemon.get(f"/devices/{device}")["last_error"])
        return all(word in text for word in words)

    wait_for(said, what=f"an error with {words}")


class Once:
    """A fault hook that spoils the next reply to a read of `near`."""

    def __init__(self, spoil):
        self.spoil, self.time = spoil, None

    def __call__(self, request, reply):
        if self.time or READ_NEAR not in request:
            return None
        self.time = time.monotonic()
        return self.spoil(reply)
