"""Runs pymodbus as unit 5: `pymodbus_server.py tcp|rtu_over_tcp PORT` or `pymodbus_server.py serial PATH`."""
import sys

from pymodbus.datastore import ModbusSequentialDataBlock, ModbusServerContext, ModbusSlaveContext
from pymodbus.framer.rtu_framer import ModbusRtuFramer
from pymodbus.framer.socket_framer import ModbusSocketFramer
from pymodbus.server import StartSerialServer, StartTcpServer


def main(transport, address):
    tables = {"hr": [215, 0x42F6, 0xE979], "ir": [0xFFF6], "co": [0, 1], "di": [1]}
    blocks = {name: ModbusSequentialDataBlock(0, values) for name, values in tables.items()}
    context = ModbusServerContext({5: ModbusSlaveContext(zero_mode=True, **blocks)}, single=False)
    if transport == "serial":
        StartSerialServer(context=context, framer=ModbusRtuFramer, port=address, baudrate=19200)
    else:
        StartTcpServer(context=context, framer=ModbusSocketFramer if transport == "tcp" else ModbusRtuFramer,
                       address=("127.0.0.1", int(address)), allow_reuse_address=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
