"""The daemon against a Modbus stack that others wrote."""
import os
import select
import subprocess
import sys
import threading
import tty

import pytest

from harness import ROOT, free_port

PROFILE = {"title": "pymodbus", "line": {"baud": 19200, "parity": "none"}, "points": {
    "setpoint": {"holding": 0, "scale": 0.1, "access": "rw"},
    "flow": {"holding": 1, "type": "f32", "access": "rw"},
    "missing": {"holding": 50},
    "outside": {"input": 0, "type": "i16"},
    "pump": {"coil": 0, "access": "rw"},
    "fan": {"coil": 1},
    "door": {"discrete": 0},
}}


def null_modem(stack):
    """The paths of two ptys that are wired to each other."""
    (left, left_slave), (right, right_slave) = os.openpty(), os.openpty()
    stop = os.eventfd(0)
    poll = select.poll()
    for descriptor in (left, right, stop, left_slave, right_slave):
        stack.callback(os.close, descriptor)
    for descriptor in (left, right, stop):
        poll.register(descriptor, select.POLLIN)

    def carry():
        while (source := poll.poll()[-1][0]) != stop:
            os.write(right if source == left else left, os.read(source, 512))

    for slave in (left_slave, right_slave):
        tty.setraw(slave)
    thread = threading.Thread(target=carry)
    thread.start()
    stack.callback(thread.join)
    stack.callback(os.eventfd_write, stop, 1)
    return os.ttyname(left_slave), os.ttyname(right_slave)


@pytest.mark.parametrize("transport", ["serial", "tcp", "rtu_over_tcp"])
def test_a_pymodbus_server_is_read_and_written(modgated, stack, transport):
    if transport == "serial":
        ours, theirs = null_modem(stack)
    else:
        theirs = str(free_port())
        ours = f"127.0.0.1:{theirs}"
    command = [sys.executable, ROOT / "tests" / "pymodbus_server.py", transport, theirs]
    stack.callback(stack.enter_context(subprocess.Popen(command)).kill)
    daemon = modgated({"buses": {"b": {transport: ours, "timeout": "2s"}},
                       "devices": {"d": {"profile": "p", "bus": "b", "unit_id": 5, "writable": True}}},
                      {"p": PROFILE})
    expected = {"setpoint": 21.5, "flow": 123.456, "outside": -10, "pump": False, "fan": True, "door": True}
    for point, value in expected.items():
        daemon.wait_reading("d", point, value=value)
    daemon.wait_reading("d", "missing", quality="unsupported")
    for point, value in {"setpoint": 9.7, "flow": -2.5, "pump": True}.items():
        assert daemon.put("d", point, value).status == 200
        assert daemon.reading("d", point, fresh=True)["value"] == value
