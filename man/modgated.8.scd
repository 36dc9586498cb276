modgated(8)

# NAME

modgated - poll Modbus devices and serve their values

# SYNOPSIS

*modgated* [*--config* _FILE_] [*--check* [*--quiet*]]

*modgated* *--reload* _PID_

# DESCRIPTION

*modgated* polls the devices that *modgate.yaml*(5) lists, decodes them with their profiles, and serves them over
HTTP, and optionally over MQTT and Modbus/TCP. It stays in the foreground and logs to standard error. A missing
serial port or a dead device does not stop it: it says why, and keeps trying.

# OPTIONS

*-c*, *--config* _FILE_
	The configuration; by default /etc/modgate/modgate.yaml, or etc/modgate/modgate.yaml below a prefix other
	than /usr.

*--check*
	Validate the configuration and its profiles, print each bus's read plan and expected load, and exit. It
	opens no port, so it can run beside the daemon.

*-q*, *--quiet*
	With *--check*, print mistakes only.

*--reload* _PID_
	Have the daemon with this process id reload as on SIGHUP, wait for the outcome, and exit with it. Run it
	as the daemon's user: the daemon cannot answer another user's process.

*-h*, *--help*, *-V*, *--version*
	Print a summary, or the version.

# SIGNALS

*SIGHUP*
	Reload the configuration, its profiles and its secret files, and change only what differs. A changed
	device first finishes a write in flight, and then starts anew; the others miss no poll. A changed *http*,
	*mqtt* or *modbus_server* section closes that part's connections.

	If a file has a mistake, or a new address cannot be listened on, the reason is logged and the old
	configuration runs on.

*SIGTERM*, *SIGINT*
	Finish each write in flight, answer the clients that wait, and exit. Writes that have not begun are
	refused as *unavailable*.

# UNDER SYSTEMD

*modgate.service* runs the daemon as the user *modgate*, with the group *dialout* for serial ports. It can write
only in /var/lib/modgate, sees no home folders, and has a /tmp of its own.

Start
	The service is ready once it serves HTTP. It is restarted after any failure but exit status 78.

Status
	*systemctl status modgate* shows a line such as "5 of 5 devices online". After a refused reload the reason
	follows, until a reload succeeds.

Reload
	*systemctl reload modgate* waits for the outcome, and fails if the daemon refuses.

Watchdog
	It is fed only while every bus's worker and the HTTP thread make progress. Waiting for a dead device is
	progress. After 90 s without, systemd restarts the daemon.

Log
	Lines carry journal priorities, so *journalctl -u modgate -p warning* shows only trouble. Each write is
	logged with who asked for it.

*modgate.socket*, which is not enabled by default, passes the HTTP listener. *http.listen* is then ignored.

# EXIT STATUS

*0*
	Stopped by a signal; or the check or the reload succeeded.

*64*
	A mistake on the command line.

*69*
	Something else than the files stands in the way, such as a port in use or a state folder that cannot be
	written.

*78*
	The configuration or a profile has a mistake.

# ENVIRONMENT

*STATE_DIRECTORY*, *XDG_STATE_HOME*, *HOME*, *CREDENTIALS_DIRECTORY*
	See *state_dir* and the secret files in *modgate.yaml*(5).

*TZ*
	The time zone for the devices' clocks; by default the host's.

*NOTIFY_SOCKET*, *WATCHDOG_USEC*, *LISTEN_FDS*, *JOURNAL_STREAM*
	Set by systemd; see *systemd.exec*(5).

# FILES

/etc/modgate/modgate.yaml
	The configuration.

/etc/modgate/profiles
	Your own profiles, by the installed configuration's *profile_dirs*.

/usr/share/modgate/profiles
	The shipped profiles.

/var/lib/modgate
	The service's *state_dir*. Root and the group *modgate* can read the generated *token* in it.

# SEE ALSO

*modgatectl*(1), *modgate-sim*(1), *modgate.yaml*(5), *modgate-profile*(5)
