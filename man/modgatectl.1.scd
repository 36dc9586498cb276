modgatectl(1)

# NAME

modgatectl - read, write and back up Modbus devices through modgated

# SYNOPSIS

*modgatectl* [_OPTION_...] _COMMAND_ [_ARGUMENT_...]

# DESCRIPTION

*modgatectl* is a client of the REST API of *modgated*(8). It never opens a bus itself, so it works beside polling,
and its writes pass the daemon's checks.

Numbers are shown with exactly the daemon's digits, and times in local time. Control characters in a device's text
are shown as U+FFFD. Results go to standard output; complaints and progress go to standard error.

# COMMANDS

A _GLOB_ is a point's name or a pattern as in *glob*(7); quote it from the shell. One that matches nothing is an error.

*status* [*--check*]
	Show the devices, the buses and their last errors. With *--check*, exit with 2 unless every device is online
	and any history is being recorded.

*get* _DEVICE_ [_GLOB_...] [*--fresh*]
	Show readings from the daemon's memory, with their quality unless it is good. Points that this unit lacks are
	shown only when named. *--fresh* reads the device first, which a point with *poll: demand* needs; it leaves
	out points that a read clears. For an offline device the last readings are shown, and the exit status is 7.

*set* _DEVICE_ _POINT_*=*_VALUE_... [*--confirm*] [*--dry-run*]
	Write values, and show what the device then holds. All are checked before any is written. A _VALUE_ is a
	number without its unit, *true*, *false*, a label, a time such as *06:30*, text, or *now* for a clock.
	*--confirm* is needed for points that can cut the link, wipe settings or force an output. *--dry-run* makes
	every check, shows the values as they would be rounded, and writes nothing.

*watch* [_DEVICE_ [_GLOB_...]]
	Show the readings, then a line for each change, until interrupted. If the daemon goes away, say so and wait
	for it to return.

*trace* _BUS_ [*--errors*]
	Show each request and its reply, in hex and in words, until interrupted. *--errors* shows only the exchanges
	that fail. The bytes of an unlock code are shown as asterisks. It needs the token.

*scan* _BUS_ [*--units* _IDS_] [*--lines* _WHICH_] [*--timeout* _TIME_]
	Find the units that answer, name them by the profiles' signatures, and print a *devices:* block for
	*modgate.yaml*(5). A scan that is cut short still prints what it has found. It only reads, and needs the token.

	_IDS_ is a list such as *1-12,255*; by default *1-247,254,255*.

	_WHICH_ chooses the line settings of a serial port. *configured*, the default, tries those of the bus and of
	its devices; a bus that gives none has 9600 8E1. *factory* adds each profile's factory settings, and *all*
	then adds every setting that a profile lists.

	_TIME_ is the wait for a unit's first reply, from *1ms* to *10s*; by default *100ms*, or twice a profile's
	*latency*. A configured device gets its own *timeout*. On Modbus/TCP the default is the bus's *timeout*, until
	one unit has stayed silent for that long.

*backup* _DEVICE_
	Read the device's settings and print them as YAML. If some could not be read, the file and standard error
	name them, and the exit status is 2. For an offline device nothing is printed.

*restore* _DEVICE_ _FILE_ [*--dry-run*]
	Show how the device differs from a backup, write those settings, and read all back. *--dry-run* stops after
	the differences. _FILE_ *-* is standard input. A setting that cannot be restored is reported and stops no
	other; the exit status is then 2, as it is for an incomplete backup. An interrupt lets the write in flight
	finish, and the same command later takes up the rest.

*unlock-reset* _DEVICE_ *--confirm*
	Let the daemon send a device's unlock code once more, after it has stopped trying so as not to block the
	device.

*list* *devices*|*buses*, *list* *points*|*writable* _DEVICE_
	Print names, one a line. The bash completion uses it.

# OPTIONS

These may stand before or after the command; a command's own options follow its name. None can be abbreviated.

*--url* _URL_
	The daemon, such as *https://gateway.example.org:8502*. A path is kept, for a reverse proxy. Redirects are not
	followed.

*--token-file* _FILE_
	The file that holds the daemon's token.

*--ca-file* _FILE_
	For HTTPS, trust the certificates in this PEM file instead of the system's.

*--config* _FILE_
	The local daemon's configuration, if it is not the installed one.

*--json*
	Print JSON, one value a line. See *JSON*.

*-h*, *--help*
	Print a summary of the program, or of the command.

*-V*, *--version*
	Print the version.

# FINDING THE DAEMON

Without *--url*, the address is *http.listen* of the configuration, or 127.0.0.1:8502 if that cannot be read. With
*http.tls* it is reached by HTTPS, and the configured certificate is trusted whatever name it bears. An address
that only a socket unit knows must be given with *--url*.

Without *--token-file*, the token comes from the first of these that applies:

. *http.token_file*. A *credential:*_NAME_ is looked for in _/run/credentials/modgate.service_.
. The service's credential *token*.
. _token_ in the configured *state_dir*.
. _/var/lib/modgate/token_, which root and the group *modgate* can read.
. _modgate/token_ in *$XDG_STATE_HOME*, by default _~/.local/state_.

The second and the fourth count for the installed configuration only. A token found in this way is sent only to
that configuration's scheme, host and port, never to another *--url*.

# JSON

*get*, *set* and *unlock-reset* print the daemon's answer. *status* prints its health with *devices* and *buses*
added. *watch*, *trace* and *scan* print each event's data with its name as *event*. *backup* prints the backup, which *restore* reads
too. *list* prints an array.

*restore* prints *device*, the counts *unchanged* and *unread*, and *settings*, which has for each other setting:

*result*
	*differs*, *restored*, *failed* or *left_out*. The last two have a *detail*.

*before*, *now*, *backup*
	The device's value at the start and at the end, and the file's, each as in a backup or null.

*written*
	Whether it was written. A setting can also come right through another, as when a unit is switched.

A failure prints an object with *code* and *detail*. The codes are the daemon's, and *usage*, *bad_file*,
*unreachable*, *bad_answer* and *interrupted*. A mistake in the options or the command's name prints none.

# EXIT STATUS

*0*
	Done.

*1*
	Another failure, such as output that could not be written.

*2*
	Done, but not all is well: see *status*, *backup* and *restore*.

*3*
	The daemon cannot be reached, or its certificate is not trusted.

*4*
	The token is missing or wrong.

*5*
	There is no such device, bus or point.

*6*
	The daemon or the device refused, or the device did not keep the value.

*7*
	The device does not answer, its bus is too busy, or the daemon cut a scan short.

*8*
	A write was sent, and its outcome is unknown.

*64*
	A mistake in the command line, or a token file or configuration that was named and cannot be used.

*65*
	The backup cannot be read, or does not suit the device. Nothing was written.

*130*
	Interrupted before the work was done.

# ENVIRONMENT

*MODGATE_URL*, *MODGATE_TOKEN_FILE*, *MODGATE_CA_FILE*, *MODGATE_CONFIG*
	Defaults for the options of those names.

*NO_COLOR*
	Unless empty, turns off colour, which is used only on a terminal.

*http_proxy*, *https_proxy*, *all_proxy*, *no_proxy*
	As for *curl*(1). The local daemon and loopback addresses are never reached through a proxy.

# EXAMPLES

```
modgatectl get hall '*_temperature'
modgatectl set hall mode=heating setpoint=21.5
modgatectl --json get hall setpoint | jq .points.setpoint.value
modgatectl backup heating > heating.yaml
```

# SEE ALSO

*modgated*(8), *modgate.yaml*(5), *modgate-profile*(5)
