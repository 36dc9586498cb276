"""One strict double on a serial line, and the daemon with a shipped profile before it."""
import contextlib

from doubles import SerialBus, wire
from harness import ROOT, wait_for


class Rig:
    """`settings` are the device's keys in the configuration; `changes` are laid over the shipped profile."""

    def __init__(self, modgated, bus, profile, changes=None, env=None, **settings):
        self.bus, self.double, self.profile, self.name = bus, bus.devices[0], profile, "unit"
        self.settings = {"profile": profile, "bus": "line", "unit_id": self.double.unit_id, "writable": True,
                         "interval": "200ms", **settings}
        profiles = {profile: {"extends": profile, **changes}} if changes else None
        self.daemon = modgated(self.config, profiles, env)
        self.daemon.wait_state(self.name)

    @property
    def config(self):
        return {"profile_dirs": ["profiles", str(ROOT / "profiles")],
                "buses": {"line": {"serial": self.bus.path, "timeout": "2s"}},
                "devices": {self.name: self.settings}}

    @property
    def places(self):
        """The profile's points, as the daemon describes them."""
        return self.daemon.get(f"/profiles/{self.profile}")["points"]

    def covered(self, table):
        return {point["address"] + offset for point in self.places.values() if point["table"] == table
                for offset in range(point["count"])}

    def settled(self):
        """All readings, once each point that is polled has one."""
        polled = [name for name, point in self.places.items() if point["access"] != "command"]

        def readings():
            points = self.daemon.get(f"/devices/{self.name}")["points"]
            return all(points[name]["quality"] != "pending" for name in polled) and points

        return wait_for(readings, what="every point to be read")

    def values(self, *names):
        readings = self.settled()
        return {name: readings[name]["value"] for name in names or readings}

    def shows(self, point, value, **fields):
        self.daemon.wait_reading(self.name, point, value=value, **{"quality": "good", **fields})

    def shows_fault(self, point):
        self.shows(point, None, quality="fault")

    def await_requests(self, count):
        goal = len(self.double.requests) + count
        wait_for(lambda: len(self.double.requests) >= goal, what=f"{count} more requests")

    def send(self, values, **more):
        """PUTs one value or PATCHes several. Returns the reply and the write PDUs that it caused."""
        before = len(self.double.writes)
        if len(values) == 1:
            reply = self.daemon.put(self.name, *next(iter(values.items())), **more)
        else:
            reply = self.daemon.patch(self.name, values, **more)
        return reply, [write.pdu for write in self.double.writes[before:]]

    def write(self, confirm=False, **values):
        """The PDUs of a write that must succeed. Its JSON is left in `answer`."""
        reply, pdus = self.send(values, **({"confirm": True} if confirm else {}))
        assert reply.status == 200, f"{values}: {reply.text}"
        self.answer = reply.json
        return pdus

    def refused(self, code, confirm=False, **values):
        """The detail of a write that must be refused with nothing written."""
        reply, pdus = self.send(values, **({"confirm": True} if confirm else {}))
        assert (reply.json.get("code"), pdus) == (code, []), f"{values}: {reply.text}"
        return reply.json["detail"]


@contextlib.contextmanager
def rigs(modgated, stack, profile):
    """For a fixture: yields a maker of rigs, and fails the test if a double saw a forbidden request."""
    buses = []

    def make(double, **settings):
        buses.append(stack.enter_context(SerialBus([double])))
        return Rig(modgated, buses[-1], profile, **settings)

    yield make
    violations = [violation for bus in buses for violation in bus.violations]
    assert not violations, violations


def stored(pdus):
    """(address, word, ...) for each register write, whether by function 6 or 16."""
    assert all(pdu[0] in (6, 16) for pdu in pdus), pdus
    return [tuple(wire.unpack_words(pdu[1:3] + pdu[3 if pdu[0] == 6 else 6:])) for pdu in pdus]


def clock_text(minutes):
    return f"{minutes // 60:02}:{minutes % 60:02}"


UNLIMITED = {"write_budget": "off"}
