"""Line settings, framing and request builders."""
import struct
from typing import NamedTuple


class Line(NamedTuple):
    baud: int
    parity: str  # "N", "E" or "O"
    stop_bits: int

    @property
    def character(self):
        """Seconds that one byte takes."""
        return (9 + (self.parity != "N") + self.stop_bits) / self.baud

    @property
    def silence(self):
        """Seconds that the standard wants between frames."""
        return 0.00175 if self.baud > 19200 else 3.5 * self.character


def _crc_of_byte(value):
    for _ in range(8):
        value = value >> 1 ^ 0xA001 if value & 1 else value >> 1
    return value


_CRC_TABLE = [_crc_of_byte(byte) for byte in range(256)]


def crc(data):
    """The two CRC bytes in wire order."""
    value = 0xFFFF
    for byte in data:
        value = value >> 8 ^ _CRC_TABLE[(value ^ byte) & 0xFF]
    return value.to_bytes(2, "little")


def crc_ok(frame):
    return len(frame) >= 4 and crc(frame[:-2]) == frame[-2:]


def rtu(unit, pdu):
    frame = bytes([unit]) + pdu
    return frame + crc(frame)


def mbap(transaction, unit, pdu):
    return struct.pack(">HHHB", transaction, 0, len(pdu) + 1, unit) + pdu


def rtu_request_length(data):
    """The length of the request that starts `data`, or None until all of it is there."""
    if len(data) < 4:
        return None
    function = data[1]
    if 1 <= function <= 6:
        length = 8
    elif function in (15, 16):
        length = 9 + (data[6] if len(data) > 6 else 0)
    elif function == 0x42:
        length = 6 + 2 * data[3]
    elif function == 0x43:
        length = 5 + data[2]
    else:
        return next((end for end in range(4, min(len(data), 256) + 1) if crc_ok(data[:end])), None)
    return length if length <= len(data) else None


def signed(word):
    word &= 0xFFFF
    return word - 0x10000 if word & 0x8000 else word


def pack_words(values):
    return b"".join((value & 0xFFFF).to_bytes(2, "big") for value in values)


def unpack_words(data):
    return list(struct.unpack(f">{len(data) // 2}H", data))


def pack_bits(values):
    number = sum(1 << index for index, value in enumerate(values) if value)
    return number.to_bytes((len(values) + 7) // 8, "little")


def unpack_bits(data, count):
    return [data[index // 8] >> index % 8 & 1 for index in range(count)]


def read_pdu(function, address, count=1):
    return bytes([function]) + pack_words([address, count])


def write_coil_pdu(address, on):
    return b"\x05" + pack_words([address, 0xFF00 if on else 0])


def write_register_pdu(address, value):
    return b"\x06" + pack_words([address, value])


def write_registers_pdu(address, values):
    return b"\x10" + pack_words([address, len(values)]) + bytes([2 * len(values)]) + pack_words(values)
