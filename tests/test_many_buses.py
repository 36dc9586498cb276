"""The most buses that a configuration may have."""
import os
import resource

from doubles import Generic, TcpServer
from harness import wait_for

BUSES = 1000


def allow_files(count):
    resource.setrlimit(resource.RLIMIT_NOFILE, (count, resource.getrlimit(resource.RLIMIT_NOFILE)[1]))


def test_a_thousand_tcp_buses_all_come_online(modgated, stack):
    usual, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    stack.callback(allow_files, usual)
    allow_files(most)
    servers = [stack.enter_context(TcpServer([Generic(holding={0: number})])) for number in range(BUSES)]
    buses = {f"b{number}": {"tcp": f"127.0.0.1:{server.port}"} for number, server in enumerate(servers)}
    devices = {f"d{number}": {"profile": "tag", "bus": f"b{number}", "interval": "1m", "timeout": "30s"}
               for number in range(BUSES)}
    daemon = modgated({"buses": buses, "devices": devices}, {"tag": {"points": {"number": {"holding": 0}}}})

    def online():
        return sum(device["state"] == "online" for device in daemon.get("/devices")["devices"])

    wait_for(lambda: online() == BUSES, what="all devices to be online")
    for number in range(BUSES):
        assert daemon.wait_reading(f"d{number}", "number")["value"] == number
    # libmodbus would abort on these.
    assert max(map(int, os.listdir(f"/proc/{daemon.process.pid}/fd"))) >= 1024
