"""The simulator behaves as the manuals say, seen by pymodbus and by raw frames."""
import socket
import struct
import time

import pytest

from doubles.wire import rtu
from harness import PATIENCE, wait_for
from simulator import simulate_fixture, tcp_master  # noqa: F401

BRISK_CCM = "extends: ccm-43\nprotocol: {request_interval: 0, readback_delay: %s}\n"
CODE = ["unlock.serial_number=1234", "unlock.password=5678"]


@pytest.fixture
def play(simulate, stack, tmp_path):
    """A master on one device. A profile of several lines is written to a file first."""

    def start(profile, *settings, unit=1):
        if "\n" in profile:
            (tmp_path / "own.yaml").write_text(profile)
            profile = tmp_path / "own.yaml"
        simulator = simulate("--tcp", 0, profile, *settings)
        master = stack.enter_context(tcp_master(simulator, unit))
        master.simulator = simulator
        return master

    return start


def test_measurements_are_plausible_and_move(play):
    master = play("points:\n  voltage: {input: 0, type: f32, unit: V}\n"
                  "  flow: {input: 2, typical: [1000, 9000]}\n")
    first = master.read_input_registers(0, 3)
    assert 220 < struct.unpack(">f", struct.pack(">2H", *first[:2]))[0] < 240
    assert 1000 <= first[2] <= 9000
    wait_for(lambda: master.read_input_registers(2) != first[2:])


def test_gaps_and_registers_that_a_read_clears(play):
    master = play("points:\n  a: {holding: 1, default: 7}\n"
                  "  events: {holding: 3, default: 5, read_clears: true}\n")
    assert master.read_holding_registers(1, 4) == 2
    assert master.read_holding_registers(1, 3) == [7, 0, 5]
    assert master.read_holding_registers(1, 3) == [7, 0, 0]


def test_volcano_keeps_its_limits(play):
    master = play("volcano-ec", "room_temperature=fault")
    assert master.read_input_registers(0) == [0x8000]
    assert master.write_register(23, 4050) == 3
    assert master.write_register(12, 100) == 2
    assert master.write_registers(2, [1, 0]) == 3
    assert master.write_register(28, 13 * 60) == 3
    assert master.write_registers(22, [50, 9900]) == 3
    assert master.read_holding_registers(22, 2) == [0, 2200]
    assert master.write_registers(22, [10, 2110]) is None
    assert master.read_holding_registers(22, 2) == [0, 2100]
    assert master.write_register(26, 2500) is None
    assert master.read_holding_registers(23) == [2500]
    assert master.write_registers(28, [14 * 60, 15 * 60]) is None


def test_volcano_switches_to_fahrenheit(play):
    master = play("volcano-ec", "setpoint=20")
    assert master.write_coil(5, True) is None
    assert master.read_holding_registers(23) == [6800]
    assert 6800 < master.read_input_registers(0)[0] < 7300
    assert master.write_register(23, 2000) == 3


def test_a_new_address_applies_until_the_factory_reset(play):
    master = play("volcano-ec", "setpoint=30")
    assert master.write_register(2, 9) is None
    assert master.read_holding_registers(2) == 0x0B
    master.unit = 9
    assert master.write_coil(3, True) is None
    master.unit = 1
    assert master.read_holding_registers(23) == [2200]


def test_a_clock_runs_on_from_what_is_written(play):
    master = play("volcano-ec")
    assert master.write_registers(5, [0, 27, 2, 29, 0, 0, 0]) == 3
    assert master.write_registers(5, [0, 28, 2, 28, 23, 59, 59]) is None
    wait_for(lambda: master.read_holding_registers(5, 5) == [1, 28, 2, 29, 0])


def test_h4f6_takes_single_writes_and_drops_locked_ones(play):
    master = play("h4f6", "holiday_locked=true", unit=255)

    def write(address, *words):
        result = master.write_registers(address, list(words))
        time.sleep(0.03)
        return result

    assert master.write_register(44, 210) == 1
    assert write(44, 210, 210) == 3
    assert write(73, 7) == 4
    assert write(23, 0) == 4
    assert write(23, 1) is None
    assert write(23, 2) is None
    assert write(80, 14) is None
    assert master.read_holding_registers(80, 3) == [0, 0, 1]
    assert write(83, 0) is None
    assert write(80, 14) is None
    assert master.read_holding_registers(80, 3) == [14, 14, 0]


def test_ecl_wants_a_valid_date_after_each_write(play):
    master = play("ecl-comfort", "clock=2026-03-30T12:00")
    day, month = 64047 - 1, 64048 - 1
    assert master.write_register(month, 2) == 3
    assert master.write_register(day, 28) is None
    assert master.write_register(month, 2) is None
    assert master.read_input_registers(day, 3) == [28, 2, 2026]
    assert master.write_register(4201 - 1, 0) == 3
    assert master.write_registers(4201 - 1, [1]) == 1
    assert master.read_holding_registers(64045 - 1, 10) == 2


def test_nlii_has_the_registers_of_its_model(play):
    master = play("nlii", "model=nlii_dust", "pm10=12.3")
    assert master.read_input_registers(0x7538) == [0x11]
    assert master.read_input_registers(0x753F) == [123]
    assert master.read_input_registers(0x7530, 2) == 2
    assert master.read_holding_registers(0x9C40, 14) == 3
    assert master.write_registers(0x9C42, [0] * 12) == 3


@pytest.mark.parametrize("request_pdu, reply_pdu", [
    ("43 02 03 01", "43 02 00D7 0320"),
    ("42 0002 7533 7531", "42 0002 7533 00D7 7531 0320"),
    ("43 01 0F", "C3 02"),
])
def test_nlii_answers_scattered_reads(simulate, request_pdu, reply_pdu):
    simulator = simulate("--rtu-over-tcp", 0, "nlii", "co2=800", "room_temperature=21.5")
    with socket.create_connection(("127.0.0.1", simulator.port), PATIENCE) as connection:
        connection.sendall(rtu(1, bytes.fromhex(request_pdu)))
        assert connection.recv(100) == rtu(1, bytes.fromhex(reply_pdu))


def test_ccm_without_a_password_is_open(play):
    master = play(BRISK_CCM % "0", "room_temperature=20.5")
    assert master.read_holding_registers(0x80) == [0xFFFF]
    assert master.read_input_registers(0x70, 2) == [0x1480, 0x00C3]
    assert master.read_input_registers(0x72, 2) == 3
    assert master.write_coil(0x61, False) == 0x31


def test_ccm_unlocks_and_shows_a_write_later(play):
    master = play(BRISK_CCM % "500ms", *CODE)
    assert master.read_holding_registers(0x80) == [0]
    assert master.write_coil(0x60, False) == 0x51
    assert master.write_registers(0x80, [0x5678, 0x1234]) is None
    assert 0xFF00 < master.read_holding_registers(0x80)[0] <= 0xFF00 + 60
    start = time.monotonic()
    assert master.write_coil(0x60, False) is None
    wait_for(lambda: master.read_coils(0x60) == [False])
    assert time.monotonic() - start >= 0.5
    assert master.read_input_registers(0x72)[0] & 0x80 == 0
    assert "5678" not in master.simulator.log


def test_an_unlock_runs_out(play):
    master = play(BRISK_CCM % "0" + "unlock: {lasts: 300ms}\n", *CODE)
    master.write_registers(0x80, [0x5678, 0x1234])
    assert "unlocked" in master.simulator.log
    wait_for(lambda: master.read_holding_registers(0x80) == [0])
    assert master.write_coil(0x60, False) == 0x51


def test_three_wrong_codes_silence_the_ccm(simulate, tmp_path):
    (tmp_path / "own.yaml").write_text(BRISK_CCM % "0")
    simulator = simulate("--rtu-over-tcp", 0, tmp_path / "own.yaml", *CODE, "h4f6")
    with socket.create_connection(("127.0.0.1", simulator.port), PATIENCE) as connection:
        for _ in range(3):
            connection.sendall(rtu(1, bytes.fromhex("10 0080 0002 04 1234 5678")))
            assert connection.recv(100) == rtu(1, bytes.fromhex("10 0080 0002"))
        # Replies keep their order, so the neighbour's comes first only if the other never does.
        connection.sendall(rtu(1, bytes.fromhex("03 0080 0001")) + rtu(255, bytes.fromhex("03 0000 0001")))
        assert connection.recv(100) == rtu(255, bytes.fromhex("03 02 0004"))
