"""What can become of a reply. Each fault gives pieces (delay in time-outs, bytes or CLOSE).

All of them can be detected; docs/wire.md lists those that cannot. Frames that must not be parted by a stall
of the test are one piece.
"""
from random import Random
from typing import NamedTuple

from doubles import CLOSE, wire

STRANGER = 99  # a unit id that no line has


class Turn(NamedTuple):
    random: Random
    request: bytes
    reply: bytes
    pdu: bytes  # of the reply

    def cut(self):
        return self.random.randrange(1, len(self.reply))

    def lateness(self):
        return self.random.uniform(1.05, 1.5)

    def poison(self):
        """A PDU of the reply's shape, with other data."""
        return self.pdu[:2] + bytes(byte ^ 0xA5 for byte in self.pdu[2:])

    def misshapen(self):
        other_function = bytes([self.pdu[0] ^ 7]) + self.poison()[1:]
        other_length = bytes([self.pdu[0], 6]) + self.random.randbytes(6)
        return self.random.choice([other_function, other_length])

    def with_bytes(self, at, data):
        return self.reply[:at] + data + self.reply[at + len(data):]


def lost(turn):
    return []


def slow(turn):
    return [(turn.random.uniform(0.3, 1.05), turn.reply)]


def late(turn):
    return [(turn.lateness(), turn.reply)]


def in_pieces(turn):
    first, second = sorted([turn.cut(), turn.cut()])
    return [(0, turn.reply[:first]), (0.16, turn.reply[first:second]), (0.16, turn.reply[second:])]


def late_tail(turn):
    cut = turn.cut()
    return [(0, turn.reply[:cut]), (turn.lateness(), turn.reply[cut:])]


def cut_short(turn):
    return [(0, turn.reply[:turn.cut()])]


def doubled(turn):
    return [(0, turn.reply * 2)]


def junk_before(turn):
    junk = turn.random.choice([b"\x00", b"\xff", turn.random.randbytes(turn.random.randint(1, 40))])
    return [(0, junk + turn.reply)]


def junk_after(turn):
    return [(0, turn.reply + turn.random.randbytes(turn.random.randint(1, 6)))]


def noise(turn):
    return [(0, turn.random.randbytes(turn.random.choice([5, 50, 3000])))]


def hang_up(turn):
    return [(0, turn.random.choice([b"", turn.reply[:turn.cut()], turn.reply])), (0, CLOSE)]


def flipped_bits(turn):
    bits = turn.random.sample(range(8 * len(turn.reply)), turn.random.randint(1, 2))
    number = int.from_bytes(turn.reply, "big") ^ sum(1 << bit for bit in bits)
    return [(0, number.to_bytes(len(turn.reply), "big"))]


def late_and_damaged(turn):
    return [(turn.lateness(), flipped_bits(turn)[0][1])]


def rtu_stranger(turn):
    return [(0, wire.rtu(STRANGER, turn.poison()) + turn.random.choice([b"", turn.reply]))]


def rtu_misshapen(turn):
    return [(0, wire.rtu(turn.reply[0], turn.misshapen()) + turn.random.choice([b"", turn.reply]))]


def echo_of_a_read(turn):
    return [(0, turn.request + turn.reply if turn.request[1] <= 4 else turn.reply)]


def reply_after_hang_up(turn):
    return [(0, CLOSE), (0.4, turn.reply)]


def tcp_stranger(turn):
    return [(0, turn.with_bytes(6, bytes([STRANGER]) + turn.poison()))]


def tcp_misshapen(turn):
    return [(0, wire.mbap(int.from_bytes(turn.reply[:2], "big"), turn.reply[6], turn.misshapen()))]


def old_transaction(turn):
    old = int.from_bytes(turn.reply[:2], "big") - turn.random.choice([1, 2, 256]) & 0xFFFF
    return [(0, wire.mbap(old, turn.reply[6], turn.poison()) + turn.random.choice([b"", turn.reply]))]


def other_protocol(turn):
    return [(0, turn.with_bytes(2, b"\x00\x01")[:7] + turn.poison())]


def wrong_length(turn):
    length = turn.random.choice([0, 1, len(turn.pdu), len(turn.pdu) + 2, 0xFFFF])
    return [(0, turn.with_bytes(4, wire.pack_words([length])))]


COMMON = [lost, slow, late, late, in_pieces, late_tail, cut_short, doubled, junk_before, junk_after, noise]
SERIAL = COMMON + [flipped_bits, late_and_damaged, rtu_stranger, rtu_misshapen, echo_of_a_read]
RTU_OVER_TCP = SERIAL + [hang_up, reply_after_hang_up]
TCP = COMMON + [hang_up, tcp_stranger, tcp_misshapen, old_transaction, other_protocol, wrong_length]
