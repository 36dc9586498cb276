"""A daemon with one ECL Comfort double, for the test_ecl_* files."""
import pytest

from doubles import Ecl, SerialBus, TcpServer, wire
from harness import wait_for

DAYS = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]
DEVICE = {"profile": "ecl-comfort", "bus": "plant", "writable": True, "write_budget": "off"}


def day_points(schedule, day):
    return [f"schedule{schedule}_{day}_period{n}_{end}" for n in (1, 2, 3) for end in ("start", "stop")]


def as_time(hhmm):
    return f"{hhmm // 100:02}:{hhmm % 100:02}"


def pnus_of(request):
    """The PNUs that a read asks for."""
    address, count = wire.unpack_words(request.pdu[1:5])
    return range(address + 1, address + 1 + count)


class Site:
    def __init__(self, daemon, ecl, transport):
        self.daemon, self.ecl, self.transport = daemon, ecl, transport

    def poke(self, values):
        with self.ecl.lock:
            for pnu, value in values.items():
                self.ecl[pnu] = value

    def fresh(self, point):
        return self.daemon.reading("heating", point, fresh=True)

    def value(self, point):
        reading = self.fresh(point)
        assert reading["quality"] == "good", (point, reading)
        return reading["value"]

    def wait(self, point, **fields):
        return self.daemon.wait_reading("heating", point, **fields)

    def readings(self):
        return self.daemon.get("/devices/heating")["points"]

    def profile(self):
        return self.daemon.get("/profiles/ecl-comfort")["points"]

    def wait_learnt(self):
        """Until no point that is polled is pending."""
        polled = [name for name, point in self.profile().items()
                  if point["poll"] != "demand" and point["access"] != "command"]

        def learnt():
            readings = self.readings()
            return all(readings[name]["quality"] != "pending" for name in polled) and readings

        return wait_for(learnt, what="every polled point to be read")

    def take_writes(self):
        """The writes since the last call, as (PNU, word)."""
        with self.ecl.lock:
            pdus = [request.pdu for request in self.ecl.writes]
            self.ecl.writes.clear()
        assert all(pdu[0] == 6 for pdu in pdus)
        return [(address + 1, word) for address, word in (wire.unpack_words(pdu[1:]) for pdu in pdus)]

    def set(self, values, **more):
        """Writes the points and returns the frames that it took."""
        reply = self.daemon.patch("heating", values, **more)
        assert reply.status == 200, (values, reply.text)
        return self.take_writes()

    def refuse(self, values, code, **more):
        """Expects this error and no write. Returns the explanation."""
        reply = self.daemon.patch("heating", values, **more)
        assert reply.json.get("code") == code, (values, reply.text)
        assert self.take_writes() == []
        return reply.json["detail"]


@pytest.fixture(name="start_site")
def start_site_fixture(modgated, stack):
    """`start_site(key, neighbours={name: (double, settings)}, **settings)`. No request may be forbidden."""
    transports = []

    def start(key="A266.1", ecl=None, serial=None, neighbours=None, **settings):
        ecl, neighbours = ecl or Ecl(key=key), neighbours or {}
        doubles = [ecl, *(double for double, _ in neighbours.values())]
        transport = TcpServer(doubles) if serial is None else SerialBus(doubles, **serial)
        transports.append(stack.enter_context(transport))
        bus = {"tcp": f"127.0.0.1:{transport.port}"} if serial is None else {"serial": transport.path}
        devices = {"heating": {**DEVICE, **settings}, **{name: own for name, (_, own) in neighbours.items()}}
        daemon = modgated({"buses": {"plant": {**bus, "timeout": "5s"}}, "devices": devices})
        daemon.wait_state("heating")
        return Site(daemon, ecl, transport)

    yield start
    assert [text for transport in transports for text in transport.violations] == []
