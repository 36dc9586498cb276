"""What the tests of scans and traces share."""
import http.client
import json

from ctl import ctl
from doubles import Ccm43, Ecl, H4f6, Nlii, Volcano
from harness import PATIENCE, TOKEN
from test_openapi import DOCUMENT, validate

SCHEMAS = {"progress": "ScanProgress", "unit": "ScanUnit", "warning": "Warning", "exchange": "Exchange",
           "dropped": "Dropped"}


def five_devices():
    """Each on its factory line settings, which all differ."""
    return [Volcano(1), Nlii(2), Ccm43(3), Ecl(4), H4f6(255)]


class BusStream:
    """A running scan or trace. Iterates over (event, data), and holds each against the API's description."""

    def __init__(self, daemon, action, bus="plant", **options):
        self.schemas = {**SCHEMAS, "end": "ScanEnd" if action == "scan" else "Warning"}
        self.connection = http.client.HTTPConnection("127.0.0.1", daemon.port, PATIENCE)
        body = json.dumps(options) if options else None
        self.connection.request("POST" if action == "scan" else "GET", f"/api/v1/buses/{bus}/{action}", body,
                                {"Authorization": f"Bearer {TOKEN}"})
        self.response = self.connection.getresponse()
        assert self.response.status == 200, self.response.read()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.response.close()
        self.connection.close()

    def __iter__(self):
        while line := self.response.readline().decode():
            if line.startswith("event: "):
                event, data = line[7:].strip(), json.loads(self.response.readline().removeprefix(b"data: "))
                if event != "started":
                    validate(data, DOCUMENT["components"]["schemas"][self.schemas[event]])
                yield event, data

    def first(self, wanted, limit=20000, **fields):
        """The data of the next event of this name that has these fields."""
        for _, (event, data) in zip(range(limit), self):
            if event == wanted and fields.items() <= data.items():
                return data
        raise AssertionError(f"no {wanted} with {fields} came")


def scan(daemon, **options):
    """The data of a whole scan's events, by their name."""
    events = {"progress": [], "unit": [], "warning": [], "end": []}
    with BusStream(daemon, "scan", **options) as stream:
        for event, data in stream:
            events[event].append(data)
    return events


def found(daemon, **options):
    """The profile of each unit id that a complete scan finds."""
    events = scan(daemon, **options)
    assert events["end"] == [{"complete": True}]
    profiles = {unit["unit_id"]: unit["profile"] for unit in events["unit"]}
    assert len(profiles) == len(events["unit"])
    return profiles


def scan_block(daemon, *options):
    return ctl(daemon, "scan", "plant", *options).stdout


def requests_on(transport):
    return [frame for frame in transport.frames if frame.direction == "request"]
