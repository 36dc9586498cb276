"""Every face at work at once, through reloads and into a shutdown. Under ThreadSanitizer it shows races."""
import contextlib
import http.client
import itertools
import socket
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

from broker import BOILER, Broker, boiler_site
from doubles import wire
from harness import PATIENCE, free_port, wait_for
from rest_site import EventStream

ROUTES = ["/health", "/devices", "/devices/boiler", "/buses", "//metrics", "/profiles/boiler",
          "/devices/boiler/points/flow?fresh=true", "/devices/spare/points/flow?fresh=true",
          "/devices/boiler/points/ticks/history"]


class Crowd:
    """Each client does one thing, and returns whether it was served. None may be served a wrong answer."""

    def __init__(self, daemon, boiler, watcher, proxy_port):
        self.daemon, self.boiler, self.watcher, self.proxy_port = daemon, boiler, watcher, proxy_port
        self.clients = [self.browse, self.write, self.follow, self.pass_through, self.command]
        self.served = Counter()
        self.running = True

    def run(self, client):
        for turn in itertools.takewhile(lambda _: self.running, itertools.count()):
            # A reload may close a listener, with its connections.
            with contextlib.suppress(ConnectionError, http.client.HTTPException):
                self.served[client] += client(turn)
            time.sleep(0.005)

    def browse(self, turn):
        self.boiler.input[1] = turn & 0xFFFF
        route = ROUTES[turn % len(ROUTES)]
        reply = self.daemon.request("GET", route)
        assert reply.status in (200, 404, 503), reply.text
        assert reply.status != 200 or "fresh" not in route or reply.json["value"] == 21.5
        return reply.status == 200

    def write(self, turn):
        reply = self.daemon.put("boiler", "pump", turn % 2 == 0)
        assert reply.status == 503 or reply.json.get("value") == (turn % 2 == 0), reply.text
        return reply.status == 200

    def follow(self, _turn):
        with EventStream(self.daemon) as events:
            flows = [data["value"] for _, data in itertools.islice(events, 30) if "flow" in str(data)]
        assert set(flows) <= {21.5, None}
        return bool(flows)

    def pass_through(self, turn):
        with socket.create_connection(("127.0.0.1", self.proxy_port), PATIENCE) as client:
            client.sendall(wire.mbap(turn & 0xFFFF, 1, wire.read_pdu(4, 0)))
            pdu = client.makefile("rb").read(9)[7:]
        assert pdu in (b"\x04\x02", b"\x84\x0a", b"\x84\x0b", b"")
        return pdu == b"\x04\x02"

    def command(self, turn):
        topic = "modgate/test/devices/boiler/points/setpoint"
        results = len(self.watcher.texts(f"{topic}/result"))
        self.watcher.publish(f"{topic}/set", str(20 + turn % 40))
        time.sleep(0.05)
        return len(self.watcher.texts(f"{topic}/result")) > results


def changes(config):
    """Edits the configuration step by step; each step replaces another part of the daemon."""
    devices = config["devices"]
    for interval, retention in [("20ms", "2d"), ("30ms", "3d")]:
        yield
        yield devices["boiler"].update(interval=interval)
        spare = devices.pop("spare")
        yield
        yield devices.update(spare=spare)
        yield config["buses"]["bus"].update(connect_delay=interval)
        yield config["history"].update(retention=retention)
        yield config["mqtt"].update(home_assistant=not config["mqtt"]["home_assistant"])
        yield config["modbus_server"].update(writable=not config["modbus_server"]["writable"])
        yield config["http"].update(public_read=not config["http"]["public_read"])


def test_all_faces_are_served_through_reloads_and_the_daemon_stops_cleanly(modgated, stack, tmp_path):
    broker, port = stack.enter_context(Broker(tmp_path)), free_port()
    boiler, config = boiler_site(stack, {"broker": broker.address, "home_assistant": True},
                                 devices=("boiler", "spare"))
    config["buses"]["bus"]["timeout"] = "30s"
    config["devices"]["boiler"]["write_budget"] = "off"
    config |= {"history": {"retention": "1d"}, "http": {"public_read": False},
               "modbus_server": {"listen": f"127.0.0.1:{port}", "units": {1: "boiler"}, "writable": False}}
    daemon = modgated(config, {"boiler": BOILER})
    crowd = Crowd(daemon, boiler, broker.watch(), port)

    def all_served_since(before):
        assert daemon.process.poll() is None, daemon.log
        for run in runs:
            assert not run.done(), run.result()
        return all(crowd.served[client] >= before[client] + 3 for client in crowd.clients)

    with ThreadPoolExecutor(len(crowd.clients)) as pool:
        runs = [pool.submit(crowd.run, client) for client in crowd.clients]
        try:
            for _ in changes(config):
                assert daemon.reload(config)
                before = crowd.served.copy()
                wait_for(lambda: all_served_since(before), what="each client to be served")
        finally:
            try:
                daemon.stop()
            finally:
                crowd.running = False
    for run in runs:
        run.result()
