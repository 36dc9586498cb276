modgate-sim(1)

# NAME

modgate-sim - play Modbus devices from their profiles

# SYNOPSIS

*modgate-sim* _PORT_ [_OPTION_...] _DEVICE_...

_DEVICE_ is _PROFILE_[*@*_ID_] [_NAME_*=*_VALUE_...]

# DESCRIPTION

*modgate-sim* answers Modbus requests as the devices that its profiles describe, so that a profile or an automation
can be tried without hardware. It knows only what a profile says: it cannot show that the profile is true to the
device, and it regulates nothing.

_PROFILE_ is a profile's name, or the path of a YAML file. _ID_ is the unit id, by default the factory's. All
devices share the one port.

Once it is ready it prints *listening on* and the address to standard output. Writes, refusals and ignored requests
are logged to standard error, each with its reason. It runs until SIGINT, SIGTERM or SIGHUP, and saves nothing.

# PORT

Exactly one of:

*--pty* _LINK_
	A serial bus on a pseudo-terminal. _LINK_ becomes a symbolic link to it, and is removed at the end. An older
	link to a pseudo-terminal is replaced; any other file is left alone.

*--tcp* [_HOST_*:*]_PORT_
	Modbus/TCP. _HOST_ is 127.0.0.1 unless given; an IPv6 address stands in brackets. Port 0 takes any free port.
	A lone device also answers to the unit ids 0 and 255. An id that no device has gets exception 0x0B.

*--rtu-over-tcp* [_HOST_*:*]_PORT_
	RTU frames on a TCP connection, as through a transparent serial converter.

A TCP port serves 1000 connections; one more closes the one that has been silent the longest.

# OPTIONS

*--paced*
	Delay each reply by the time that both frames take at the device's line settings, the silence between them
	and the profile's *latency*.

*--profile-dir* _FOLDER_
	Look for profiles here before the shipped ones. May be repeated.

*--quiet*
	Log nothing.

*--help*, *--version*
	Print a summary, or the version.

# INITIAL VALUES

Each _NAME_*=*_VALUE_ sets up the device before it, in order.

_POINT_*=*_VALUE_
	Any point but a pattern, read-only ones too, with a value as it would be written over REST. *fault* gives the
	point's first fault code. Setting a point that *follows* another sets that one.

*line.baud=*_RATE_
	The device's baud rate, by default the factory's.

*unlock.*_PART_*=*_DIGITS_
	One part of the unlock code; give all of them or none. Without a code the device is always unlocked.

# BEHAVIOUR

The keys named here are those of *modgate-profile*(5).

## Values

A point starts at its *default*; without one at 0, or at the nearest value that it can have. A measurement wanders
within its *typical* range, or else within a usual range for common units such as °C, V and bar. A *counter* gains
one step a minute. A point that has been set or written stays put. Clocks start at the host's local time and run on
from what is written. When a case switches a point between °C and °F, its value is converted.

## Reads

A function that is not in *functions* gets exception 1, and a read beyond *max_read* exception 3. A register that the
unit lacks, by *present* or by a case, gets exception 2. So does an undeclared address, unless *read_gaps* holds and
it lies between two declared ones: it then reads 0. Scattered reads, fixed reads and *read_clears* work as described.

## Writes

A frame is taken whole or not at all. A register with no writable point gets exception 2, and a frame that breaks
*max_write* or *single_write* exception 3. Limits, cases and constraints refuse with the profile's exceptions, or
acknowledge and drop the write. A value is rounded to the nearest *step*, and one under *zero_below* is stored as 0.
It shows after *readback_delay*.

A change of unit id or baud rate applies from the next request. *changes: everything* restores both, and the defaults
of all writable points.

A wrong unlock code is acknowledged and counted; a right one does not clear the count. After *max_attempts* the device
is silent until the simulator is restarted.

## Timing

A device ignores a request that comes within its *request_interval* or *write_pause*; the interval is judged with up
to 50 ms in the master's favour. On a pseudo-terminal it also ignores one at another baud rate, or sooner than its own
*silence* or *silence_characters*. Parity, stop bits and the standard's silence are not checked. RTU broadcasts are
ignored.

# EXIT STATUS

*0*
	Stopped by a signal.

*64*
	A mistake on the command line.

*69*
	The port cannot be opened.

*78*
	A profile is missing or has a mistake.

# EXAMPLES

Your own profile on a TCP port, read with *mbpoll*(1):

```
modgate-sim --tcp 5502 ./meter.yaml &
mbpoll -1 -0 -p 5502 -r 23 127.0.0.1
```

A serial bus with a broken room sensor, a dust sensor and a locked controller:

```
modgate-sim --pty /tmp/bus --paced \\
    volcano-ec room_temperature=fault \\
    nlii@2 model=nlii_dust \\
    ccm-43@3 unlock.serial_number=1234 unlock.password=5678
```

# SEE ALSO

*modgated*(8), *modgate-profile*(5), *modgate.yaml*(5)
