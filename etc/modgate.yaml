# yaml-language-server: $schema=/usr/share/modgate/schemas/modgate.schema.json
#
# The configuration of modgated; `man modgate.yaml` has every key.
# To use an example, remove the "#" from its lines. Indent with spaces.
#
# Check this file:   sudo modgated --check
# Apply it:          sudo systemctl reload modgate

# This installation's name in MQTT topics; by default the host name.
#site: boiler-house

# Your own profiles, beside this file. They are searched before the shipped ones.
profile_dirs: [profiles]

http:
  # The web page and the REST API. On any address but loopback, reads need the token too.
  listen: 127.0.0.1:8502

buses:
  # An RS-485 adapter. `ls /dev/serial/by-id` shows names that survive a reboot.
  #plant:
  #  serial: /dev/serial/by-id/usb-rs485

  # A Modbus/TCP device or gateway.
  #boiler:
  #  tcp: 192.0.2.10:502

  # A converter that passes RTU frames through TCP unchanged.
  #roof:
  #  rtu_over_tcp: 192.0.2.11:4001

# `modgatectl scan BUS` finds the devices on a bus and prints entries for this section.
devices:
  # Line settings and unit id are the factory's unless given here.
  #office:
  #  profile: nlii
  #  bus: plant
  #  unit_id: 2
  #  baud: 9600

  # A device is read-only unless `writable` is true or lists its points.
  #hall:
  #  profile: volcano-ec
  #  bus: plant
  #  interval: 2s
  #  writable: true
  #  clock_sync: true

  #heating:
  #  profile: ecl-comfort
  #  bus: boiler
  #  setting_interval: 10m
  #  writable: [circuit1_comfort_setpoint]
  #  points:
  #    "holiday*": demand

  #server-room:
  #  profile: ccm-43
  #  bus: roof
  #  unit_id: 3
  #  writable: true
  #  unlock: {serial_number: "1234", password: "5678"}

# Publish to an MQTT broker, and appear in Home Assistant.
#mqtt:
#  broker: 127.0.0.1:1883
#  home_assistant: true

# Let SCADA clients and vendor tools reach the devices over Modbus/TCP.
#modbus_server:
#  listen: 127.0.0.1:5020
#  units: {1: hall, 2: heating}

# Record trends for the web page's charts.
#history:
#  retention: 30d
