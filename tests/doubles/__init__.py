"""Strict test doubles of Modbus devices, and transports to put them on."""
from .device import Device
from .generic import Generic
from .serial_bus import SerialBus
from .tcp import RtuOverTcpServer, TcpServer
from .transport import CLOSE
from .wire import Line

__all__ = ["CLOSE", "Device", "Generic", "Line", "RtuOverTcpServer", "SerialBus", "TcpServer"]
