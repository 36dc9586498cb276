"""A site with one made-up device that has a point of each kind, for the tests of the HTTP face."""
import http.client
import json
from types import SimpleNamespace

from doubles import Generic, TcpServer
from harness import PATIENCE

PROFILE = """
title: Test "rig" <b>
protocol: {exceptions: {0x21: the burner is cleaning itself}}
templates:
  temperature:
    {type: i16, scale: 0.1, unit: °C, cases: [{when: {fahrenheit: true}, unit: °F}]}
points:
  temperature: {input: 0, like: temperature, fault: [0x8000], level: main, description: At the inlet.}
  energy: {input: 1, type: u64, unit: Wh, counter: true}
  model: {input: 5, type: string, count: 2, poll: once}
  hours: {input: 20, poll: demand, unit: 'a"b\\c'}
  visits: {input: 30, read_clears: true}
groups:
  - title: Settings
    defaults: {access: rw}
    points:
      setpoint:
        {holding: 0, like: temperature, min: 5, max: 40, step: 0.5,
         cases: [{when: {fahrenheit: true}, min: 41, max: 104}]}
      mode:
        {holding: 1, enum: {0: manual, 1: eco, 2: comfort},
         cases: [{writing: manual, invalid: choose it at the panel}]}
      boost: {holding: 2, bits: 6}
      stage: {holding: 2, bits: 12-13}
      low: {holding: 3, poll: setting}
      high: {holding: 4, poll: setting}
      start: {holding: 5, format: minutes, step: 15, max: "23:45"}
      limit: {holding: 6, min: 10, max: 50, labels: {9: "off"}}
      preset: {holding: 7, type: u64}
      trim: {holding: 11, type: i16, scale: 0.1}
      display: {holding: 12, volatile: true}
      speed: {holding: 13, cases: [{when: {pump: false}, wrong_state: start the pump first}]}
      valve: {holding: 14, confirm: forces the valve}
      address: {holding: 15, changes: unit_id, min: 1, max: 247}
      late: {holding: 16, readback_delay: 2s}
      pump: {coil: 0}
      fahrenheit: {coil: 1}
      restart: {holding: 40, access: command, sends: 170}
constraints:
  - {order: [low, high], gap: 5}
thermostats:
  room: {title: Room, temperature: temperature, setpoint: setpoint, power: pump}
"""
LARGEST_U64 = 2**64 - 1


def make_device(**options):
    holding = {**dict.fromkeys(range(17), 0), 0: 210, 1: 1, 2: 0x2001, 3: 10, 4: 20, 5: 390, 6: 9, 15: 1,
               40: 0}
    inputs = {0: 302, 1: 0xFFFF, 2: 0xFFFF, 3: 0xFFFF, 4: 0xFFFF, 5: 0x5249, 6: 0x4731, 20: 7, 30: 3}
    return Generic(holding=holding, input=inputs, coils={0: 0, 1: 0}, **options)


def start_site(modgated, stack, device=None, config=None, **settings):
    """`settings` go to the device `rig`, and `config` to the top of the file."""
    device = device or make_device()
    server = stack.enter_context(TcpServer([device]))
    config = {
        "buses": {"lan": {"tcp": f"127.0.0.1:{server.port}", "timeout": "2s"}},
        "devices": {"rig": {"profile": "rig", "bus": "lan", "interval": "100ms", "writable": True,
                            **settings}},
        **(config or {}),
    }
    daemon = modgated(config, {"rig": PROFILE})
    for point in ("temperature", "energy", "model", "setpoint", "mode", "limit", "high", "late", "pump"):
        daemon.wait_reading("rig", point)
    return SimpleNamespace(daemon=daemon, device=device, server=server, config=config)


def assert_problem(reply, status, code, *words):
    assert (reply.status, reply.json.get("code")) == (status, code), reply.text
    assert reply.headers["Content-Type"] == "application/problem+json"
    for word in words:
        assert word in reply.json["detail"]


class EventStream:
    """Iterates over (event, data); a comment is (None, its text)."""

    def __init__(self, daemon, query="", connection=None):
        self.connection = connection or http.client.HTTPConnection("127.0.0.1", daemon.port, PATIENCE)
        self.connection.request("GET", "/api/v1/events" + query)
        self.response = self.connection.getresponse()
        if self.response.status == 503:
            self.connection.close()
            raise ConnectionRefusedError("the daemon is stopping or reloading")
        assert self.response.headers["Content-Type"] == "text/event-stream"

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.connection.close()

    def __iter__(self):
        while line := self.response.readline().decode():
            if line.startswith(":"):
                yield None, line[1:].strip()
            elif line.startswith("event: "):
                yield line[7:].strip(), json.loads(self.response.readline().removeprefix(b"data: "))

    def until(self, wanted, **fields):
        """The events up to and with the first of this name that has these fields."""
        seen = []
        for event, data in self:
            seen.append((event, data))
            if event == wanted and all(data.get(key) == value for key, value in fields.items()):
                return seen
            assert [name for name, _ in seen[-6:]] != [None] * 6, f"no {wanted} {fields}, only heartbeats"
        raise AssertionError(f"the stream ended without {wanted} {fields}")
