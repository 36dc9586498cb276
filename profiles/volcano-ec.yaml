title: VTS HMI-VOLCANO EC air-heater controller
line: {baud: 9600, parity: even, stop_bits: 1, bauds: [4800, 9600, 19200, 38400], framings: [8E1, 8O1, 8N2]}
unit_id: 1
unit_ids: [1-247]

protocol:
  functions: [1, 2, 3, 4, 5, 6, 15, 16]

signature:
  match: {modbus_baud: [4800, 9600, 19200, 38400], modbus_parity: [even, odd, none]}

templates:
  degrees:
    type: i16
    scale: 0.01
    unit: °C
    cases:
      - {when: {temperature_unit: fahrenheit}, unit: °F}
  time: {format: minutes, min: "00:00", max: "23:45", step: 15}

thermostats:
  room:
    title: Room
    temperature: room_temperature
    setpoint: setpoint
    power: power
    mode: mode
    modes: {heat: heating, cool: cooling}
    heating: heating_output
    cooling: cooling_output

groups:
  - title: Status
    points:
      room_temperature:
        {input: 0, like: degrees, fault: [-32768], level: main, typical: [20.5, 22.5], title: Room temperature,
         cases: [{when: {measuring_interval: off}, faulty: true}]}
      schedule_state:
        {input: 1, title: Place in the schedule,
         enum: {0: continuous, 1: period1, 2: after_period1, 3: period2, 4: after_period2}}
      fan_voltage:            {holding: 12, scale: 0.01, unit: V, typical: [4, 6], title: Fan control voltage}
      heating_output:         {coil: 0, class: running, title: Heating relay (H1)}
      cooling_output:         {coil: 1, class: running, title: Cooling relay (H2)}
      internal_sensor_active: {discrete: 0, level: expert, default: true, title: Built-in sensor active}
      external_sensor_active: {discrete: 1, level: expert, title: External sensor active}

  - title: Control
    defaults: {access: rw}
    points:
      power:     {coil: 2, level: main, default: true, title: Power}
      program:   {holding: 19, enum: {0: continuous, 1: schedule}, default: continuous, title: Program}
      mode:      {holding: 21, enum: {0: cooling, 1: heating}, level: main, default: cooling, title: Mode}
      fan_speed: {holding: 22, unit: "%", min: 0, max: 100, zero_below: 15, default: 0, title: Fan speed}
      setpoint:
        {holding: 23, like: degrees, min: 5, max: 40, step: 0.5, level: main, default: 22, title: Set-point,
         cases: [{when: {temperature_unit: fahrenheit}, min: 41, max: 104}]}

  - title: Regulation
    defaults: {access: rw, poll: setting}
    points:
      fan_voltage_offset:
        {holding: 16, scale: 0.01, unit: V, min: 0, max: 4, level: expert, title: Voltage added to the fan output}
      allowed_modes:
        {holding: 18, enum: {1: cooling, 2: heating, 3: both}, default: both, title: Allowed modes}
      frost_protection:
        {holding: 20, enum: {0: off, 1: antifrost, 2: eco}, title: Frost protection,
         description: "Below its set-point, antifrost opens the valve and eco also runs the fan, even with the power off."}
      frost_setpoint:
        {holding: 24, like: degrees, min: 2, max: 22, step: 0.5, default: 18, title: Frost protection set-point,
         cases: [{when: {temperature_unit: fahrenheit}, min: 36, max: 72}]}
      hysteresis:
        {holding: 25, like: degrees, min: 0.5, max: 2, step: 0.5, class: temperature_delta, default: 0.5,
         title: Hysteresis}
      setpoint_min:
        {holding: 26, like: degrees, min: 5, max: 35, step: 0.5, default: 5, title: Lowest set-point,
         cases: [{when: {temperature_unit: fahrenheit}, min: 41, max: 95}]}
      setpoint_max:
        {holding: 27, like: degrees, min: 10, max: 40, step: 0.5, default: 40, title: Highest set-point,
         cases: [{when: {temperature_unit: fahrenheit}, min: 50, max: 104}]}
      fan_mode:
        {holding: 40, enum: {0: manual, 1: auto}, title: Fan regulation}
    constraints:
      - {order: [setpoint_min, setpoint, setpoint_max], drags: setpoint}
      - {order: [setpoint_min, setpoint_max], gap: 5, when: {temperature_unit: celsius}}
      - {order: [setpoint_min, setpoint_max], gap: 9, when: {temperature_unit: fahrenheit}}

  - title: <Day> schedule
    repeat: {day: [weekday, saturday, sunday]}
    stride: 4
    defaults: {access: rw, poll: setting}
    points:
      <day>_period1_start: {holding: 28, like: time, default: "08:00", title: <Day> period 1 start}
      <day>_period1_stop:  {holding: 29, like: time, default: "13:00", title: <Day> period 1 stop}
      <day>_period2_start: {holding: 30, like: time, default: "14:00", title: <Day> period 2 start}
      <day>_period2_stop:  {holding: 31, like: time, default: "18:00", title: <Day> period 2 stop}
    constraints:
      - {order: [<day>_period1_start, <day>_period1_stop], strict: true}
      - {order: [<day>_period2_start, <day>_period2_stop], strict: true}

  - title: Panel
    defaults: {access: rw, poll: setting}
    points:
      clock:
        {holding: 5, format: clock, fields: [weekday_monday0, year2, month, day, hour, minute, second],
         volatile: true, title: Clock}
      displayed_temperature: {holding: 17, enum: {0: setpoint, 1: room}, default: room, title: Temperature shown}
      keypad_lock:           {coil: 4, title: Keypad lock}
      temperature_unit:      {coil: 5, enum: {0: celsius, 1: fahrenheit}, title: Temperature unit}
      clock_format:          {coil: 6, enum: {0: 24_hour, 1: 12_hour}, title: Clock format}

  - title: Sensor
    defaults: {access: rw, poll: setting, level: expert}
    points:
      room_temperature_offset:
        {holding: 3, like: degrees, min: -8, max: 8, class: temperature_delta, single_write: true,
         title: Sensor correction, cases: [{when: {temperature_unit: fahrenheit}, min: -14.4, max: 14.4}]}
      measuring_interval:
        {holding: 4, scale: 0.1, unit: s, min: 0.1, max: 6553.5, labels: {0: off}, default: 1,
         title: Time between measurements}

  - title: System
    defaults: {access: rw, poll: setting, level: expert}
    points:
      modbus_baud:
        {holding: 0, enum: {480: 4800, 960: 9600, 1920: 19200, 3840: 38400}, changes: baud, single_write: true,
         default: 9600, title: Baud rate}
      modbus_parity:
        {holding: 1, enum: {0x65: even, 0x6F: odd, 0x6E: none}, changes: parity, single_write: true,
         default: even, title: Parity, after_write: "Set stop_bits to 2 with parity none, and to 1 otherwise."}
      modbus_address:
        {holding: 2, min: 1, max: 247, changes: unit_id, single_write: true, default: 1, title: Modbus address}
      factory_reset:
        {coil: 3, access: command, poll: demand, sends: 1, changes: everything, title: Restore factory settings}

  - title: Without effect
    defaults: {scale: 0.01, unit: V, poll: once, level: expert}
    points:
      fan_step1_voltage: {holding: 13, default: 4, title: Fan step 1 voltage (unused)}
      fan_step2_voltage: {holding: 14, default: 7, title: Fan step 2 voltage (unused)}
      fan_step3_voltage: {holding: 15, default: 10, title: Fan step 3 voltage (unused)}
