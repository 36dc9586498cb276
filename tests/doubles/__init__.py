"""Strict doubles of the five devices, written from their manuals and never from the profiles.

A double answers as the device would, and notes in `violations` each request that the manual forbids:

    heater, panel = Volcano(), H4f6()
    heater.holding[23] = 2200                  # also .input, .coils, .discrete; wire addresses
    with SerialBus([heater, panel]) as bus:    # or TcpServer, RtuOverTcpServer: .host, .port
        run_master(bus.path)
    assert bus.violations == []                # the transport's and its devices'
    assert heater.writes[0].pdu == wire.write_register_pdu(23, 2150)

Devices: Volcano, H4f6, Ecl, Ccm43, Nlii, and Generic for any tables.
    handle(pdu, now)       the reply or None; no transport is needed
    requests, writes       lists of (time, pdu, reply)
    refused                how many requests failed for a reason that a master cannot know
    silent = True          dead
    fail_next(6, times=2)  exceptions on demand
    clock, clock_runs      a datetime, on the three that have one

Transports: `frames` logs both directions; stop() and start(), or unplug() and replug(), keep the address.
    bus.fault = lambda request, reply: [(0, reply[:3]), (0.016, reply[3:])]
The hook sees whole frames (b"" for no reply). Each delay counts from the piece before. It may return None
to leave the reply alone, [] to drop it, or CLOSE, alone or in place of bytes, to hang up.

`examples` holds the manuals' frames, `wire` builds frames, `ecl_pnus` and `nlii.MODELS` list what exists.
"""
from .ccm43 import Ccm43
from .device import Device
from .ecl import Ecl
from .generic import Generic
from .h4f6 import H4f6
from .nlii import Nlii
from .serial_bus import SerialBus
from .tcp import RtuOverTcpServer, TcpServer
from .transport import CLOSE
from .volcano import Volcano
from .wire import Line

__all__ = ["CLOSE", "Ccm43", "Device", "Ecl", "Generic", "H4f6", "Line", "Nlii", "RtuOverTcpServer",
           "SerialBus", "TcpServer", "Volcano"]
