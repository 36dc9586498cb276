"""The simulator's command line, ports, framing and timing rules."""
import os
import re
import socket
import subprocess
import time

import pytest
import serial
from pymodbus.client import ModbusSerialClient
from pymodbus.framer.rtu_framer import ModbusRtuFramer

from doubles.wire import rtu
from harness import PATIENCE, program, wait_for
from simulator import Master, simulate_fixture, tcp_master  # noqa: F401

READ_0 = bytes.fromhex("03 0000 0001")
IS_42 = bytes.fromhex("03 02 002A")


@pytest.fixture
def meter(tmp_path):
    def write(protocol="{}"):
        path = tmp_path / "meter.yaml"
        path.write_text(f"protocol: {protocol}\npoints:\n  level: {{holding: 0, access: rw, default: 42}}\n")
        return path

    return write


def run(*arguments):
    return subprocess.run([program("modgate-sim"), *map(str, arguments)], capture_output=True, text=True,
                          timeout=PATIENCE)


def mbpoll(*arguments):
    result = subprocess.run(["mbpoll", "-1", "-0", "-o", "10", *map(str, arguments)], capture_output=True,
                            text=True, timeout=PATIENCE)
    assert result.returncode == 0, result.stdout + result.stderr
    return [int(value) for value in re.findall(r"^\[\d+\]:\s+(\d+)", result.stdout, re.M)]


def test_help_and_version():
    assert "--rtu-over-tcp" in run("--help").stdout
    assert re.fullmatch(r"modgate-sim \d+\.\d+\.\d+\n", run("--version").stdout)


@pytest.mark.parametrize("arguments, status, words", [
    ("nlii", 64, "exactly one of --pty"),
    ("--tcp 0", 64, "name a profile"),
    ("--tcp 70000 nlii", 69, "up to 65535"),
    ("--tcp 0 nlli", 78, "nlii"),
    ("--tcp 0 nlii volcano-ec", 64, "has unit id 1 too"),
    ("--tcp 0 nlii@x", 64, "from 1 to 255"),
    ("--tcp 0 ccm-43@32", 64, "cannot have this unit id"),
    ("--tcp 0 nlii modle=nlii_dust", 64, "did you mean 'model'"),
    ("--tcp 0 volcano-ec setpoint=99", 64, "from 5 to 40 °C"),
    ("--tcp 0 h4f6 line.baud=19200", 64, "one of 9600"),
    ("--tcp 0 ccm-43 unlock.password=1", 64, "unlock.serial_number=DIGITS"),
    ("--tcp 0 ccm-43 unlock.password=12345", 64, "from 0 to 9999"),
])
def test_a_mistake_is_explained(arguments, status, words):
    result = run(*arguments.split())
    assert (result.returncode, words in result.stderr) == (status, True), result.stderr


def test_a_taken_port_is_reported(simulate):
    first = simulate("--tcp", 0, "nlii")
    assert first.address.startswith("127.0.0.1:")
    assert "another port" in run("--tcp", first.port, "nlii").stderr


def test_the_link_replaces_only_an_old_link_and_goes_at_the_end(simulate, tmp_path):
    link = tmp_path / "bus"
    link.write_text("precious")
    assert run("--pty", link, "nlii").returncode == 69
    assert link.read_text() == "precious"
    link.unlink()
    link.symlink_to("/dev/pts/999999")
    simulator = simulate("--pty", link, "nlii")
    assert link.is_char_device()
    simulator.stop()
    assert not os.path.lexists(link)


def test_mbpoll_reads_and_writes_over_tcp(simulate):
    port = simulate("--tcp", 0, "volcano-ec").port
    mbpoll("-p", port, "-r", 23, "127.0.0.1", 2150)
    assert mbpoll("-p", port, "-r", 23, "-c", 2, "127.0.0.1") == [2150, 1800]


def test_mbpoll_reads_units_at_their_own_baud_rates(simulate, tmp_path):
    link = simulate("--pty", tmp_path / "bus", "volcano-ec", "nlii@2", "line.baud=38400").address
    assert mbpoll("-m", "rtu", "-b", 9600, "-a", 1, "-r", 0, "-c", 3, link) == [960, ord("e"), 1]
    assert mbpoll("-m", "rtu", "-b", 38400, "-a", 2, "-r", 0x9C40, "-c", 2, link) == [2, 38400]


def test_pymodbus_reads_a_pty_and_rtu_over_tcp(simulate, meter, tmp_path):
    link = simulate("--pty", tmp_path / "bus", f"{meter()}@7").address
    with ModbusSerialClient(link, baudrate=9600, timeout=PATIENCE) as client:
        assert Master(client, 7).read_holding_registers(0) == [42]
    with tcp_master(simulate("--rtu-over-tcp", 0, "--profile-dir", tmp_path, "meter"),
                    framer=ModbusRtuFramer) as master:
        assert master.read_holding_registers(0) == [42]


def test_unit_ids_over_tcp(simulate, meter):
    simulator = simulate("--tcp", 0, meter())
    for unit, answer in (0, [42]), (255, [42]), (2, 0x0B):
        with tcp_master(simulator, unit) as master:
            assert master.read_holding_registers(0) == answer


def test_a_broken_header_ends_only_its_own_connection(simulate, meter):
    simulator = simulate("--tcp", 0, meter())
    address = "127.0.0.1", simulator.port
    with tcp_master(simulator) as master, socket.create_connection(address, PATIENCE) as bad:
        bad.sendall(bytes.fromhex("0001 0000 FFFF 01 03"))
        assert bad.recv(100) == b""
        assert master.read_holding_registers(0) == [42]


def test_junk_and_other_units_frames_are_passed_over(simulate, meter, tmp_path):
    with serial.Serial(simulate("--pty", tmp_path / "bus", meter()).address, 9600, timeout=PATIENCE) as line:
        line.write(b"\x00" + rtu(9, READ_0) + rtu(1, READ_0))
        assert line.read(7) == rtu(1, IS_42)
        line.write(rtu(1, b"\x2B\x0E\x01\x00"))
        assert line.read(5) == rtu(1, b"\xAB\x01")


def test_a_request_at_another_baud_rate_is_not_heard(simulate, meter, tmp_path):
    simulator = simulate("--pty", tmp_path / "bus", meter())
    with serial.Serial(simulator.address, 19200) as line:
        line.write(rtu(1, READ_0))
        wait_for(lambda: "at 19200 baud; it listens at 9600" in simulator.log)
        assert line.in_waiting == 0


@pytest.mark.parametrize("rule", ["request_interval", "write_pause", "silence"])
def test_a_request_that_comes_too_soon_is_ignored(simulate, meter, tmp_path, rule):
    simulator = simulate("--pty", tmp_path / "bus", meter(f"{{{rule}: 10s}}"))
    write = rtu(1, bytes.fromhex("06 0000 0001"))
    with serial.Serial(simulator.address, 9600, timeout=PATIENCE) as line:
        line.write(write + rtu(1, READ_0))
        wait_for(lambda: f"sooner than its {rule}" in simulator.log)
        assert line.read(line.in_waiting or 8) == write


def test_a_paced_reply_takes_the_time_of_the_wire(simulate, meter, tmp_path):
    simulator = simulate("--pty", tmp_path / "bus", "--paced", meter("{latency: 50ms}"), "line.baud=1200")
    with serial.Serial(simulator.address, 1200, timeout=PATIENCE) as line:
        start = time.monotonic()
        line.write(rtu(1, READ_0))
        assert line.read(7) == rtu(1, IS_42)
        assert time.monotonic() - start >= (8 + 3.5 + 7) * 11 / 1200 + 0.05
