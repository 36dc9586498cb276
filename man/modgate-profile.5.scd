modgate-profile(5)

# NAME

modgate-profile - the description of a kind of Modbus device

# DESCRIPTION

A profile is a YAML file, _NAME_.yaml, that tells *modgated*(8) and *modgate-sim*(1) all about a kind of device.
It needs at least one point; everything else is optional.

```
title: Acme EM-3 energy meter
line: {baud: 9600, parity: even, stop_bits: 1}
points:
  voltage:  {input: 0, type: f32, order: cdab, unit: V}
  setpoint: {holding: 23, type: i16, scale: 0.1, unit: °C,
             access: rw, min: 5, max: 40, poll: setting}
  mode:     {holding: 24, enum: {0: off, 1: on, 2: auto}, access: rw}
```

A _code_ is the integer that a point holds before scaling. A _value_ is what users see. Durations carry a unit:
*ms*, *s*, *m*, *h* or *d*. Numbers may be hex. Names are _snake_case_: up to 80 of a-z, 0-9 and \_.

# THE DEVICE

*title*
	The device's name in words.

*extends*
	Another profile to start from. Maps are merged key by key, *groups* and *constraints* add up, and anything
	else is replaced. An entry under *points* that names one of the other profile's points, in any group,
	changes only the keys that it gives, as a point does with a template; no stride is added to its address.
	A profile may extend one of its own name that stands later on the search path.

*line*
	The factory settings *baud*, *parity* (*none*, *even*, *odd*) and *stop_bits*; by default 9600, even, 1.
	*bauds* and *framings* (such as *[8E1, 8N2]*) list all that the device can do.

*unit_id*, *unit_ids*
	The factory unit id, by default 1, and the ids that the device can have, such as *[1-247, 254]*.

*signature*
	How a bus scan knows the device: *match* is a condition, and *model* optionally names the point that
	tells the model. Neither may use a command or a point that a read clears.

*points*, *groups*, *templates*, *constraints*, *thermostats*, *protocol*, *unlock*
	See below.

# POINTS

*points* maps _snake_case_ names to points.

## Place and type

*coil*, *discrete*, *input*, *holding*
	Exactly one of these gives the table and the address, which is 0-based as on the wire unless
	*protocol.address_offset* shifts it. Points may share a register.

*type*
	*u16* (the default), *i16*, *u32*, *i32*, *u64*, *i64*, *f32*, *f64*, *bcd16*, *bcd32*, *string*, or *bool*
	for a register that holds 0 or 1. A coil, a discrete input or a single bit is a boolean unless it has an
	*enum*.

*order*
	The order of the bytes on the wire: *abcd* (the default), *cdab*, *badc* or *dcba*. In a string the last two swap
	the bytes of each register, and the registers keep their order.

*count*
	The registers that a string, a pattern or an IPv4 address covers.

*bits*
	One bit (*6*) or a range (*12-13*) of an integer. A write keeps the other bits.

## Meaning

*title*, *description*, *unit*
	Words for people. The title defaults to the name.

*scale*, *offset*, *decimals*
	The value is code × scale + offset, shown with as many decimals as these have unless *decimals* says
	otherwise. A float with none of them, or with *decimals: 0*, shows all its digits.

*enum*
	Maps codes to _snake_case_ labels. A write takes a label, never a code; an unlisted code reads as a number.
	A label of digits alone is served as a number: *{9: 9600, 19: 19200}*. Only on an *ro* point may two codes
	share a label.

*labels*
	Special codes of a point that is otherwise a number or a time, such as *{9: off}*. They can be written
	though they lie outside *min* and *max*.

*fault*
	Raw bit patterns that mean "no valid measurement", such as *[0x8000]*. A negative number stands for its
	two's complement.

*format*
	*minutes* (since midnight), *hhmm* (decimal, 630 for 06:30) and *half_hours* give "HH:MM", up to "24:00".
	*version* gives "1.01" for 0x0101. *ipv4* takes four registers, or two with *count: 2*. *clock* and *date*
	need *fields*.

*fields*
	What each register of a clock or date holds: *year*, *year2* (0-99 from 2000), *month*, *month0* (0-11),
	*day*, *hour*, *minute*, *second*, *weekday_monday0*, *weekday_sunday0*. A write sets the weekday from the
	date. Without function 16 the fields are written one by one, so that the date is valid after each.

*pattern*
	Read-only text made from registers. *{0}* is the first register, and *{0.high}* and *{0.low}* are its
	bytes. *:02* to *:05* pad with zeros; after that, *:hex* gives hex digits and *:char* a letter:
	*"{0:char}{1}.{2}"* gives "B120.1". *count* defaults to the registers used.

*counter*
	*true* for a total that only grows.

*class*
	What is measured, where the unit does not tell: a Home Assistant device class such as *humidity*,
	*carbon_dioxide*, *temperature_delta*, *problem* or *running*.

*level*
	*main* points stand in a device's overview; *everyday* is the default; *expert* points start disabled in
	Home Assistant.

## Reading

*poll*
	*live* (the default), *setting*, *once* (after each connect) or *demand* (only when asked for).

*present*
	A condition under which the unit has the point. Its points are read first. A test of a point that the
	unit refuses, or of a code that its enum lacks, decides nothing: the point is then tried.

*read_alone*
	*true* keeps other registers out of its read.

*read_clears*
	*true* for a register that a read changes. No poll, scan or other master reaches it; only a fresh read of
	this very point does, and is not repeated if its reply is lost. It cannot be *rw*, and points that share its
	register need the key too.

*identity*
	*true* if a change of this point means that the unit has other registers now. They are learnt anew.

## Writing

*access*
	*ro* (the default), *rw*, or *command*: written and never read, so it cannot have *bits*. Each point is
	written in a frame of its own. Without function 16, the only points of several registers that can be written
	are clocks, dates and IPv4 addresses.

*sends*
	Makes a command a button: it takes *true*, and writes this code.

*min*, *max*, *step*
	Limits of a written value, and the step that it is rounded to. For a time of day the limits are "HH:MM"
	and the step is in minutes; for a clock or date the limits are years. Steps count from *min*, and a value
	outside the limits is refused, not rounded into them.

*zero_below*
	The device stores smaller values as 0, so those between are refused.

*volatile*
	*true* if a write wears no EEPROM. It then has no write budget, and is sent even if the value is the same.

*readback_delay*
	How long a write takes to show; by default *protocol.readback_delay*.

*confirm*
	What the write can break, as a phrase that follows the point's name: *forces the pump*. The write then
	needs confirmation.

*changes*
	The point sets the device's *unit_id*, *baud*, *parity*, *stop_bits* or *network* address, or resets
	*everything*. It needs confirmation, and the answer says what to put in the configuration. The values of
	a parity are *none*, *even* and *odd*.

*after_write*
	A sentence for the answer to each write.

*needs_unlock*
	*true* if the write needs the *unlock* sequence.

*single_write*
	*true* if the device refuses a frame that writes other points with it.

*backup*
	*false* keeps an *rw* point out of backups. Clocks and points that need confirmation are never in them.

## Simulation

*default*
	The value that the simulator starts with; the factory value, where there is one. A list gives the raw
	registers instead, and a pattern takes only those.

*typical*
	*[low, high]*: the simulated value moves between these.

*follows*
	Another point whose code this one shows.

# CONDITIONS

A condition maps point names to tests, and holds when all of them pass. A test is a value, a list of values,
*{min: A, max: B}*, *{not: TEST}*, or *any*. Values are in the point's own scale, before any case changes it. A test
of a point that the unit lacks fails. Floats and text take only *any*. Commands and points that a read clears cannot
be tested, and the readings of points cannot depend on each other in a circle.

# CASES

A point's *cases* change it while other points have certain values. Every case applies, in order, whose *when*
condition holds and whose *unless* condition does not.

```
cases:
  - {when: {temperature_unit: fahrenheit}, unit: °F, min: 41, max: 104}
  - {unless: {sensor_status: ok}, faulty: true}
  - {writing: manual, invalid: manual mode can only be chosen at the panel}
```

*unit*, *scale*, *offset*, *decimals*, *min*, *max*, *step*, *fault*
	Replace the point's own.

*faulty*, *absent*
	*true* makes the reading *fault*, or *unsupported*.

*summer_time*
	*true* if a clock refuses 02:00-02:59 on the last Sunday of March.

*locked*, *wrong_state*, *invalid*
	Refuse a write with this error. The text says why, and what to do.

*writing*
	Narrows the refusal to the values that pass this test.

*exception*
	The code with which the device itself refuses, for the simulator. Without it, a *locked* write is
	acknowledged and dropped, and the others get *protocol.invalid_value_exception*.

A reading that depends on another point is served only once that point has been read before and after it with the
same result, or in the same frame. Points with *poll: once* count as constant.

# CONSTRAINTS

*constraints* is a list of orders that writes must keep.

*order*
	Points whose values never decrease along the list.

*gap*, *strict*
	The least distance between neighbours; *strict: true* forbids equal values.

*drags*
	One of the points, which the device moves along when a neighbour passes it.

*when*
	A condition under which the constraint applies.

# GROUPS AND TEMPLATES

*groups* is a list. A group has *points*, and may have *constraints*, *thermostats* and *groups* of its own.

```
groups:
  - title: Circuit <n>
    repeat: {n: 1-3}
    stride: 1000
    defaults: {access: rw, poll: setting}
    points:
      circuit<n>_setpoint: {holding: 11180, like: temperature}
```

*title*
	The heading under which its points are shown.

*defaults*
	Point keys for all points in the group and its groups. A point in the group ignores a *present* test of
	itself.

*repeat*, *stride*
	Repeats the group, adding *stride* to its addresses each time. *repeat* maps a variable to a range or a
	list; several variables advance together. *<day>* is replaced in all names and texts, and *<Day>* likewise
	with a capital.

*templates* maps names to sets of point keys, and a point takes one or a list of them with *like*. A point's own
keys win over its templates, and those over the group's defaults; *cases* add up. A template may be *like*
others. The value *null* takes an inherited key away. An inherited key that does not suit a point, such as a key for
writing on an *ro* point or a *scale* on an enum, is ignored; on the point itself it is a mistake.

# THERMOSTATS

*thermostats* maps names to sets of points that Home Assistant shows as one climate entity: a *title*, the points
*temperature* and *setpoint*, and optionally the booleans *power*, *heating* and *cooling*, and an enum *mode*
with *modes*, which maps *heat*, *cool* and *auto* to its labels.

# PROTOCOL

*functions*
	The function codes that the device has; by default 1-6, 15 and 16. If the list has none for bits (1, 2, 5,
	15), those of 1, 2 and 5 that the points need are added.

*max_read*, *max_read_bits*, *max_write*
	Registers or bits a request; by default 125, 2000 and 123.

*read_gaps*
	Whether a read may span addresses that no point declares; by default *true*. A gap that the unit refuses
	is learnt and avoided.

*address_offset*
	Added to every address in the profile to give the wire address.

*inputs_are_holding*
	*true* if function 4 reads the holding table. All registers are then declared as *holding*.

*single_write*, *readback_delay*
	Defaults for the points' keys of the same name.

*request_interval*
	The least time between two requests.

*silence*, *silence_characters*
	Silence around a frame, as a duration or in characters, where the device needs more than the standard's.

*write_pause*
	How long the device is deaf after a write.

*latency*, *timeout*
	The usual time to its reply, which plans assume until it is measured, and the default time-out.

*traffic_timeout*
	A point that holds the seconds of silence after which the device changes its behaviour. modgate warns
	when it polls more slowly.

*exceptions*
	Maps the device's own exception codes to their meaning.

*invalid_value_exception*
	Its answer to a value out of range; by default 3.

*fixed_reads*
	Reads whose registers are not consecutive: *[{input: [0x70, 0x72]}]* says that a read of two at 0x70
	gives these. They are exempt from *max_read*.

*scattered_reads*
	A list of vendor functions that read a list of registers. modgate uses the first that is also in
	*functions*, where it saves time. Each has a *function*, a *table*, *max* registers a request,
	*count_bytes* (by default 1) and *address_bytes* (2), a *base* that is subtracted from each wire address,
	*echoes_addresses* if the reply repeats each address before its value, and an *exception_function* if
	its exceptions may carry another function code.

# UNLOCK

A device that takes some writes only after a secret code has an *unlock* map.

*holding*, *code*, *type*
	The code is written to this address with function 16. *code* names its parts in wire order, one register
	each, of *type* *bcd16* or *u16* (the default). The configuration gives the parts under these names.

*identity*
	The part that tells units apart, so that the count of wrong codes follows a unit to another address.

*open_when*, *time_left*, *lasts*
	The condition that holds while the device is unlocked, the point with the seconds that remain, and how
	long an unlock lasts, by default a minute. Only *open_when* is required.

*max_attempts*
	The wrong codes after which the device shuts its port, by default 3. modgate stops one short of it.

*exception*
	Its answer to a write while locked; by default 1.

# LIMITS

A profile may have 20,000 points once its repeats are unrolled, and 2,000,000 parts in all, which is about its keys
and values. *extends* may join 8 files, and templates may be 8 deep. An *order* holds up to 64 points, and a chain
of readings that depend on each other up to 16.

# FILES

Profiles are looked for in the folders of *profile_dirs* (see *modgate.yaml*(5)), then among the shipped ones. Those
are in *$MODGATE_PROFILE_DIR* if it is set; else in _profiles/_ of the source tree, for a program in a build folder
under it; else in _PREFIX/share/modgate/profiles_.

# SEE ALSO

*modgated*(8), *modgate.yaml*(5), *modgate-sim*(1)
