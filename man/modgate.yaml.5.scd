modgate.yaml(5)

# NAME

modgate.yaml - the configuration of modgated

# DESCRIPTION

/etc/modgate/modgate.yaml tells *modgated*(8) which buses and devices a site has, and how to serve them. Every
section is optional, and an empty file is valid. *modgated --check* reports each mistake as
_file_:_line_:_column_.

```
buses:
  plant: {serial: /dev/serial/by-id/usb-rs485}
  boiler: {tcp: "192.0.2.10:502"}
devices:
  office: {profile: nlii, bus: plant, unit_id: 2}
  heating: {profile: ecl-comfort, bus: boiler, writable: true}
history:
```

# VALUES

Names
	The site, buses and devices have names of up to 64 ASCII letters, digits, *-* and *\_*, starting with a
	letter or a digit.

Durations
	A number and a unit: *ms*, *s*, *m*, *h* or *d*, as in *500ms* or *1.5 s*. *0* needs no unit.

Booleans
	*true* or *false*; also *yes*, *no*, *on* and *off*. These and other fixed words may have capitals.

Numbers
	Decimal with a point, or hex after *0x*. A leading zero does not mean octal.

Addresses
	_host_:_port_. An IPv6 address stands in brackets and quotes: *"[2001:db8::1]:502"*. Where a key has a
	default host or port, the other part alone will do.

Paths
	A relative path starts at this file's folder.

Secret files
	A path, or *credential:*_name_ for a credential that systemd passes with *LoadCredential=*. Blanks and
	line ends around the secret are dropped. The files are read again at each reload.

Globs
	Patterns as in *glob*(7). One that starts with *\** needs quotes. One that matches nothing is a mistake.

# THE SITE

*site*
	The name that keeps this installation apart from others on an MQTT broker. By default the host name, with
	*-* for each character that a name cannot have.

*state_dir*
	The folder for the generated token, the history and the count of unlock attempts. By default
	$STATE_DIRECTORY, else $XDG_STATE_HOME/modgate, else ~/.local/state/modgate.

*profile_dirs*
	Folders that are searched in order for profiles, before the shipped ones. They need not exist.

*x-*_anything_
	Ignored at the top of the file: a place for YAML anchors.

# BUSES

*buses* maps names to buses. A bus may have no devices yet. It has exactly one of:

*serial*
	The path of a serial port, for Modbus RTU. Two buses cannot have one port, even under different paths.

*tcp*
	The address of a Modbus/TCP device or gateway; the port is 502 by default.

*rtu_over_tcp*
	The address of a converter that passes RTU frames through TCP unchanged.

Buses with the same host and port share one connection. They count as one bus with the first one's name and
the longest *connect_delay*.

*baud*, *parity*, *stop_bits*, *timeout*, *retries*
	Defaults for its devices; see below.

*echo*
	*true* if the adapter or converter returns each request before the reply. Not for *tcp*.

*rs485*
	*true* turns on the kernel's RS-485 mode, which many built-in ports need. For *serial* only.

*rts*
	The level of RTS while sending, where RTS switches the transmitter: *up*, *down*, or *none* (the default).
	For *serial* only.

*connect_delay*
	How long to wait after each connect before the first request, up to *1m*; by default *0*.

# DEVICES

*devices* maps names to devices.

*profile*, *bus*
	Required: the name of its profile (see *modgate-profile*(5)) and of its bus.

*unit_id*
	Its Modbus address, by default the profile's. It must be unique on the bus, and one that the profile
	allows. On *tcp*, 0 and 255 are always allowed.

*any_unit_id*
	*true* accepts a reply that names another unit id. For *tcp* only.

*baud*, *parity*, *stop_bits*
	The rate; *none*, *even* or *odd*; and 1 or 2. Each comes from the device, else its bus, else its profile,
	so devices with different settings can share a port. Settings that the profile rules out are refused.
	Behind a converter they describe its serial side, and do not change it.

*timeout*
	How long to wait for a reply to start, from *1ms* to *1m*. It comes from the device, else its bus, else
	its profile, else it is *500ms* on a serial port and *1s* over TCP.

*retries*
	How often a failed read is repeated, from 0 to 10. It comes from the device, else its bus, else it is 1.

## Polling

*interval*
	The period of its live points, up to *30d*; by default *1s*. *0* polls as fast as the bus allows.

*setting_interval*
	The period of its settings; by default *60s*.

*points*
	Maps point names or globs to a period of their own, *once* (after each connect), *demand* (only when asked
	for) or *off* (left out). The last entry that matches a point counts.

	Commands, and points that a read clears, are never polled: a period or *once* passes them by. A point whose
	period is no longer than *interval* counts as live.

```
points: {"*": off, "*_temperature": 10s, clock: demand}
```

## Writing

*writable*
	*true* allows writes to all points that the profile lets be written, and a list of names or globs allows
	those alone. By default *false*.

*write_budget*
	Spares the EEPROM. Each non-volatile point takes *burst* writes at once (by default 30), and regains one in
	each *refill* (by default *5m*, at most *1d*). *write_budget: off* lifts the limit.

*clock_sync*
	*true* keeps the device's point *clock* within a minute of the host's local time, while the host's own
	clock is synchronised. It does not need *writable*.

*unlock*
	The code of a device that locks its writes. It maps each part that the profile names to its value, or
	_part_*\_file* to a secret file. A BCD part has exactly four digits, with any leading zeros.

```
unlock: {serial_number: "0123", password_file: credential:panel}
```

# HTTP

*http* configures the REST API, the metrics and the web page, which are always served.

*listen*
	The address; by default *127.0.0.1:8502*.

*token_file*
	A secret file with the token that writes need: one word of ASCII. By default the credential *token* if
	there is one, else a random token that is made once as _state_dir_/token.

*public_read*
	*true* allows reads without the token on an address that is not loopback.

*hosts*
	Further host names by which a loopback listener may be asked for, such as that of a reverse proxy.

*cors_origins*
	The origins of other web pages that may call the API, such as *https://panel.example.org*; by default none.

*tls*
	Turns on HTTPS. *certificate* and *key* are secret files in PEM format; the key has no passphrase.

# OPTIONAL FEATURES

Each of these sections turns its feature on, even with no value. The value *false* turns it off.

## mqtt

*broker*
	The address; by default 127.0.0.1, and port 1883, or 8883 with *tls*.

*username*, *password*, *password_file*
	The login. The password is given in place, or in a secret file.

*tls*
	*true* checks the broker against the system's certificate authorities. A map may name secret files in PEM
	format instead: *ca* for your own authority, and a client *certificate* with its *key*.

*home_assistant*
	*true* announces the devices to Home Assistant.

*discovery_prefix*
	The topic under which Home Assistant looks for them; by default *homeassistant*.

*dead_band*
	How far a number must move, in its own unit, before it is published again. Either one width for all
	points, or a map from globs of the form _point_ or _device_/_point_ to widths, in which the last match
	counts. By default every change is published.

## modbus_server

*listen*
	The address for Modbus/TCP clients; by default *127.0.0.1:5020*.

*units*
	Maps the unit ids that clients ask for to device names. By default each device has its own *unit_id*; these
	must then differ across all buses.

*writable*
	*true* lets clients write what each device's *writable* allows.

*allow*
	The addresses or networks of the clients, such as *[192.0.2.0/24]*. By default loopback alone, whatever
	*listen* says.

## history

*retention*
	How long samples are kept; by default *30d*.

*max_size*
	The size past which the oldest samples go, in *KiB*, *MiB*, *GiB*, *kB*, *MB* or *GB*; by default *256MiB*,
	and at least *64KiB*.

*file*
	The SQLite database; by default _state_dir_/history.db.

# FILE FORMAT

This section holds for profiles too. A file is one YAML document in UTF-8, UTF-16 or UTF-32, with or without a
byte-order mark, with any line ends. Comments may hold bytes of any code page, and blank lines may hold tabs.
A no-break space counts as a space. Anchors, aliases and merge keys (*<<*) work.

These are refused: an unknown or duplicate key, a tab as indentation, a decimal comma, bytes of a legacy code page
in a key or a value, a NUL, and any tag but *!!str*.

# LIMITS

A file has at most 4 MiB, 32 levels, and 1,000,000 keys and values with its aliases expanded, where each 16 bytes
of text count as one more.

A configuration has at most 1,000 buses, 2,000 devices and 64 *profile_dirs*. Devices with the same profile,
intervals, *points* and *writable* share one table of points. All tables together hold at most 4,000,000 points,
and their globs are compared with at most 20,000,000 names.

# FILES

/usr/share/modgate/schemas/modgate.schema.json
	A JSON Schema of this file, for editors.

# SEE ALSO

*modgated*(8), *modgatectl*(1), *modgate-profile*(5), *systemd.exec*(5)
