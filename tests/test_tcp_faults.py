"""What goes wrong over Modbus/TCP, through the real daemon."""
import os

import pytest

from doubles import CLOSE, TcpServer
from faults import Once, meter, start, stats, values_are_right, wait_error, watch_requests, watch_until
from harness import free_port, wait_for


def bus_of(server, **more):
    return {"tcp": f"{server.host}:{server.port}", **more}


@pytest.fixture
def server(stack):
    return stack.enter_context(TcpServer(meter()))


def test_a_peer_that_answers_once_a_connection_is_dialled_for_ever(modgated, server):
    answered = set()

    def once_a_connection(request, reply):
        first = server.accepted not in answered
        answered.add(server.accepted)
        return None if first else []

    server.fault = once_a_connection
    daemon = start(modgated, bus_of(server, timeout="300ms"))
    watch_until(daemon, lambda: len(answered) >= 6)


def test_a_peer_that_closes_after_each_reply_is_read(modgated, server):
    server.fault = lambda request, reply: [(0, reply), CLOSE]
    daemon = start(modgated, bus_of(server))
    watch_until(daemon, lambda: server.accepted >= 6)


def test_buses_with_one_address_share_one_connection(modgated, stack):
    server = stack.enter_context(TcpServer([meter(1), meter(2)], single_connection=True))
    profile = {"title": "Meter", "points": {"near": {"holding": 0}}}
    daemon = modgated({"buses": {name: bus_of(server, timeout="30s") for name in "ab"},
                       "devices": {name: {"profile": "meter", "bus": name, "unit_id": unit}
                                   for unit, name in enumerate("ab", 1)}}, {"meter": profile})
    for name in "ab":
        daemon.wait_reading(name, "near", value=42)
    assert (server.accepted, server.violations) == (1, [])


def test_the_connect_delay_is_kept_on_every_connect(modgated, stack):
    server = stack.enter_context(TcpServer(meter(), deaf_after_accept=1.0))
    daemon = start(modgated, bus_of(server, connect_delay="1s"))
    watch_requests(daemon, server.devices[0], 2)
    server.fault = Once(lambda reply: CLOSE)
    watch_until(daemon, lambda: server.accepted >= 2)
    watch_requests(daemon, server.devices[0], 2)
    assert server.violations == []


def test_a_late_reply_is_not_taken_for_the_next(modgated, server):
    daemon = start(modgated, bus_of(server), retries=0)
    watch_until(daemon, lambda: True)
    server.fault = Once(lambda reply: [(1.3, reply)])
    watch_until(daemon, lambda: stats(daemon)["timeouts"] >= 1)
    watch_requests(daemon, server.devices[0])


def test_an_old_reply_ahead_of_each_new_one_is_counted(modgated, server):
    replies = [b""]

    def repeating(request, reply):
        replies.append(reply)
        return [(0, replies[-2] + reply)]

    server.fault = repeating
    daemon = start(modgated, bus_of(server))
    watch_until(daemon, lambda: stats(daemon)["stray_frames"] >= 6)


def test_another_unit_id_is_refused_unless_allowed(modgated, server):
    server.fault = lambda request, reply: [(0, reply[:6] + b"\xff" + reply[7:])]
    strict = start(modgated, bus_of(server))
    wait_error(strict, "unit 1", "unit 255", "any_unit_id")
    assert not values_are_right(strict)
    lenient = start(modgated, bus_of(server), any_unit_id=True)
    watch_until(lenient, lambda: True)


@pytest.mark.parametrize("field", [b"\x00\x00\xff\xff", b"\x00\x01\x00\x05", b"\x00\x00\x00\x06"],
                         ids=["length FFFF", "protocol 1", "a byte too long"])
def test_an_impossible_header_renews_the_connection(modgated, server, field):
    server.fault = Once(lambda reply: [(0, reply[:2] + field + reply[6:])])
    daemon = start(modgated, bus_of(server))
    watch_until(daemon, lambda: server.accepted >= 2 and stats(daemon)["bad_frames"] == 1)


def test_a_peer_that_floods_is_dropped(modgated, server):
    server.fault = Once(lambda reply: [(0, reply + reply * 8000)])
    daemon = start(modgated, bus_of(server), interval="3s")
    watch_until(daemon, lambda: server.accepted >= 2)


@pytest.mark.parametrize("exception", [0x0A, 0x0B])
def test_a_converters_exception_takes_one_unit_offline(modgated, stack, exception):
    alive, dead = meter(1), meter(2)
    dead.silent = True
    server = stack.enter_context(TcpServer([alive, dead], unknown_unit=exception))
    daemon = start(modgated, bus_of(server, timeout="30s"), units=(1, 2))
    daemon.wait_state("m2", "offline")
    watch_requests(daemon, alive)
    dead.silent = False
    wait_for(lambda: values_are_right(daemon, "m2"))
    assert server.accepted == 1


def test_a_name_that_does_not_resolve_is_said_so(modgated):
    # A label of over 63 characters cannot be put into a query, so no name server is asked.
    daemon = start(modgated, {"tcp": "x" * 64 + ".invalid:502"})
    wait_error(daemon, "does not resolve")


def test_a_name_is_resolved_again_at_each_connect(modgated, stack, tmp_path):
    port, hosts = free_port(), tmp_path / "hosts"
    name = "m" * 64 + ".test"  # too long for a query, as above
    hosts.write_text(f"127.0.0.2 {name}\n")
    os.utime(hosts, (1, 1))  # the file is read again only if its time differs, by whole seconds
    first = stack.enter_context(TcpServer(meter(), "127.0.0.2", port))
    second = stack.enter_context(TcpServer(meter(), "127.0.0.3", port))
    environment = {"LD_PRELOAD": "libnss_wrapper.so", "NSS_WRAPPER_HOSTS": str(hosts),
                   "NSS_WRAPPER_DISABLE_DEEPBIND": "1", "ASAN_OPTIONS": "verify_asan_link_order=0"}
    daemon = start(modgated, {"tcp": f"{name}:{port}"}, env=environment)
    watch_requests(daemon, first.devices[0])
    hosts.write_text(f"127.0.0.4 {name}\n127.0.0.3 {name}\n")  # nothing listens on the first
    first.stop()
    watch_requests(daemon, second.devices[0])


def test_a_refused_connection_is_explained_and_tried_again(modgated, server):
    server.stop()
    daemon = start(modgated, bus_of(server))
    wait_error(daemon, f"127.0.0.1:{server.port}", "refused")
    server.start()
    watch_until(daemon, lambda: True)


@pytest.mark.parametrize("host, name", [("::1", "[::1]"), ("127.0.0.1", "localhost")])
def test_ipv6_and_host_names(modgated, stack, host, name):
    server = stack.enter_context(TcpServer(meter(), host))
    watch_requests(start(modgated, {"tcp": f"{name}:{server.port}"}), server.devices[0])
