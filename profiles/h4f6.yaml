title: Insbud H4F6 three-zone room panel
line: {baud: 9600, parity: none, stop_bits: 1, bauds: [9600], framings: [8N1]}
unit_id: 255
unit_ids: [1-255]

protocol:
  functions: [3, 16]  # firmware 4 removed function 6
  single_write: true
  silence_characters: 4
  write_pause: 30ms
  latency: 20ms
  invalid_value_exception: 4
  exceptions:
    4: the value is out of range

signature:
  match: {hardware_id: 4, firmware_id: 6}
  model: model

templates:
  degrees: {type: i16, scale: 0.1, unit: °C}
  setpoint: {like: degrees, min: 0, max: 100, default: 21}
  # What the master sends for the panel to show.
  fed: {access: rw, volatile: true, backup: false}
  fed_degrees: {like: [degrees, fed], min: -25, max: 100}
  fed_status:
    like: fed
    enum: {0: ok, 1: no_sensor, 2: short_circuit, 3: too_high, 4: too_low, 5: other_error, 8: no_data}
    level: expert
  sensor_status:
    like: fed
    enum: {0: ok, 1: no_sensor, 2: short_circuit, 3: too_high, 4: too_low, 5: other_error}
    level: expert
  correction: {like: degrees, min: -5, max: 5, class: temperature_delta, access: rw, poll: setting, level: expert}
  feature: {access: rw, poll: setting, level: expert, default: true}

groups:
  - title: Sensors
    points:
      room_temperature:
        {holding: 11, like: degrees, level: main, typical: [20.5, 22.5], title: Room temperature,
         cases: [{unless: {room_temperature_status: ok}, faulty: true}]}
      external_temperature:
        {holding: 12, like: degrees, typical: [23, 25], title: External sensor temperature,
         cases: [{unless: {external_temperature_status: ok}, faulty: true}]}
      room_temperature_status:     {holding: 13, like: sensor_status, title: Built-in sensor status}
      external_temperature_status: {holding: 14, like: sensor_status, title: External sensor status}
      room_temperature_offset:     {holding: 85, like: correction, title: Built-in sensor correction}
      external_temperature_offset: {holding: 86, like: correction, title: External sensor correction}
      sensor_zone:
        {holding: 24, enum: {0: none, 1: zone1, 2: zone2, 3: zone3}, access: rw, poll: setting,
         title: Zone that shows the panel's own sensors}

  - title: Zone <n>
    repeat: {n: 1-3}
    stride: 1
    defaults: {access: rw}
    thermostats:
      zone<n>:
        {title: Zone <n>, temperature: zone<n>_room_temperature, setpoint: zone<n>_setpoint,
         heating: zone<n>_heating}
    points:
      zone<n>_night_setpoint:       {holding: 41, like: setpoint, title: Zone <n> night set-point}
      zone<n>_setpoint:             {holding: 44, like: setpoint, level: main, title: Zone <n> set-point}
      zone<n>_floor_night_setpoint: {holding: 47, like: setpoint, title: Zone <n> floor night set-point}
      zone<n>_floor_setpoint:       {holding: 50, like: setpoint, title: Zone <n> floor set-point}
      zone<n>_heating:              {holding: 53, type: bool, backup: false, title: Zone <n> air heating on}
      zone<n>_floor_heating:        {holding: 56, type: bool, backup: false, title: Zone <n> floor heating on}
      zone<n>_period:
        {holding: 62, enum: {0: night, 1: day}, backup: false, default: day, title: Zone <n> day or night}
      zone<n>_mode:
        holding: 65
        enum: {0: air_and_floor, 1: floor, 2: air}
        title: Zone <n> regulates by
        cases:
          - {when: {zone<n>_allow_air_and_floor: false}, writing: air_and_floor,
             wrong_state: the zone does not allow this mode; set zone<n>_allow_air_and_floor first}
          - {when: {zone<n>_allow_floor: false}, writing: floor,
             wrong_state: the zone does not allow this mode; set zone<n>_allow_floor first}
          - {when: {zone<n>_allow_air: false}, writing: air,
             wrong_state: the zone does not allow this mode; set zone<n>_allow_air first}
      # The manual skips register 68; zone 1's override is inferred from 69 and 70.
      zone<n>_override: {holding: 68, type: bool, backup: false, title: Zone <n> override}

    groups:
      - defaults:
          cases:
            - {when: {sensor_zone: zone<n>},
               wrong_state: the panel fills zone <n> from its own sensors; change sensor_zone first}
        points:
          zone<n>_room_temperature:
            {holding: 25, like: fed_degrees, default: 21.5, title: Zone <n> room temperature,
             cases: [{unless: {zone<n>_room_temperature_status: ok}, faulty: true}]}
          zone<n>_floor_temperature:
            {holding: 28, like: fed_degrees, default: 24, title: Zone <n> floor temperature,
             cases: [{unless: {zone<n>_floor_temperature_status: ok}, faulty: true}]}
          zone<n>_room_temperature_status:  {holding: 33, like: fed_status, title: Zone <n> room sensor status}
          zone<n>_floor_temperature_status: {holding: 36, like: fed_status, title: Zone <n> floor sensor status}

      # The register takes 1-15, so its last bit cannot be cleared.
      - points:
          zone<n>_allow_air_and_floor:
            {holding: 59, bits: 0, like: feature, title: Zone <n> allows air and floor mode,
             cases: [{when: {zone<n>_allow_floor: false, zone<n>_allow_air: false, zone<n>_day_night: false},
                      writing: false, invalid: a zone needs at least one feature; switch another on first}]}
          zone<n>_allow_floor:
            {holding: 59, bits: 1, like: feature, title: Zone <n> allows floor mode,
             cases: [{when: {zone<n>_allow_air_and_floor: false, zone<n>_allow_air: false, zone<n>_day_night: false},
                      writing: false, invalid: a zone needs at least one feature; switch another on first}]}
          zone<n>_allow_air:
            {holding: 59, bits: 2, like: feature, title: Zone <n> allows air mode,
             cases: [{when: {zone<n>_allow_air_and_floor: false, zone<n>_allow_floor: false, zone<n>_day_night: false},
                      writing: false, invalid: a zone needs at least one feature; switch another on first}]}
          zone<n>_day_night:
            {holding: 59, bits: 3, like: feature, title: Zone <n> has day and night set-points,
             cases: [{when: {zone<n>_allow_air_and_floor: false, zone<n>_allow_floor: false, zone<n>_allow_air: false},
                      writing: false, invalid: a zone needs at least one feature; switch another on first}]}

  - title: Ventilation
    points:
      ventilation_rt_temperature:
        {holding: 31, like: fed_degrees, default: 21.5, title: Temperature shown as RT,
         cases: [{unless: {ventilation_rt_temperature_status: ok}, faulty: true}]}
      ventilation_ft_temperature:
        {holding: 32, like: fed_degrees, default: 8, title: Temperature shown as FT,
         cases: [{unless: {ventilation_ft_temperature_status: ok}, faulty: true}]}
      ventilation_rt_temperature_status: {holding: 39, like: fed_status, title: RT sensor status}
      ventilation_ft_temperature_status: {holding: 40, like: fed_status, title: FT sensor status}
      fan_level:          {holding: 73, access: rw, min: 0, max: 6, default: 2, title: Fan level}
      fan_override_level: {holding: 74, access: rw, min: 0, max: 6, default: 4, title: Fan level during an override}
      fan_level_max:      {holding: 75, access: rw, min: 0, max: 6, default: 6, poll: setting, title: Highest fan level}
      fan_override_time:
        holding: 76
        access: rw
        min: 0
        max: 999
        backup: false
        title: Fan override time left
        description: The master chooses the unit and counts down; 0 ends the override.
        cases:
          - {when: {fan_override_locked: true},
             locked: someone set it at the panel; write 0 to fan_override_lock to release it}
      fan_override_time_copy: {holding: 77, follows: fan_override_time, level: expert, title: Fan override time (copy)}
      fan_override_locked:    {holding: 78, type: bool, follows: fan_override_lock, title: Fan override time locked}
      fan_override_lock:
        {holding: 79, access: command, min: 0, max: 1, title: Lock (1) or release (0) the fan override time}
    constraints:
      - {order: [fan_level, fan_level_max]}
      - {order: [fan_override_level, fan_level_max]}

  - title: Holiday
    points:
      holiday_time:
        holding: 80
        access: rw
        min: 0
        max: 999
        unit: d
        backup: false
        title: Holiday time left
        description: The master counts down; 0 ends the holiday.
        cases:
          - {when: {holiday_locked: true}, locked: someone set it at the panel; write 0 to holiday_lock to release it}
      holiday_time_copy: {holding: 81, unit: d, follows: holiday_time, level: expert, title: Holiday time (copy)}
      holiday_locked:    {holding: 82, type: bool, follows: holiday_lock, title: Holiday time locked}
      holiday_lock:      {holding: 83, access: command, min: 0, max: 1, title: Lock (1) or release (0) the holiday time}

  - title: Panel
    defaults: {access: rw, poll: setting}
    points:
      clock:
        {holding: 15, format: clock, fields: [second, minute, hour, day, month0, year2, weekday_sunday0],
         volatile: true, title: Clock}
      keypad_lock: {holding: 22, enum: {0: off, 1: menu, 2: all}, title: Keypad lock}
      zone_display:
        {holding: 71, enum: {0: alternate, 1: floor, 2: air}, title: Temperature shown in air and floor mode}
      ventilation_display:
        {holding: 72, enum: {0: alternate, 1: ft, 2: rt, 3: none}, default: none,
         title: Temperature shown on the ventilation screen}
      # The register takes 1-15, so its last bit cannot be cleared.
      zone1_enabled:
        {holding: 23, bits: 0, like: feature, title: Zone 1 screen,
         cases: [{when: {zone2_enabled: false, zone3_enabled: false, ventilation_enabled: false},
                  writing: false, invalid: the panel needs at least one screen; switch another on first}]}
      zone2_enabled:
        {holding: 23, bits: 1, like: feature, title: Zone 2 screen,
         cases: [{when: {zone1_enabled: false, zone3_enabled: false, ventilation_enabled: false},
                  writing: false, invalid: the panel needs at least one screen; switch another on first}]}
      zone3_enabled:
        {holding: 23, bits: 2, like: feature, title: Zone 3 screen,
         cases: [{when: {zone1_enabled: false, zone2_enabled: false, ventilation_enabled: false},
                  writing: false, invalid: the panel needs at least one screen; switch another on first}]}
      ventilation_enabled:
        {holding: 23, bits: 3, like: feature, title: Ventilation screen,
         cases: [{when: {zone1_enabled: false, zone2_enabled: false, zone3_enabled: false},
                  writing: false, invalid: the panel needs at least one screen; switch another on first}]}

  - title: System
    defaults: {level: expert}
    points:
      model:             {holding: 0, pattern: "H{0}F{1}", poll: once, title: Model}
      hardware_id:       {holding: 0, poll: once, default: 4, title: Hardware id}
      firmware_id:       {holding: 1, poll: once, default: 6, title: Firmware id}
      firmware_version:  {holding: 2, pattern: "{0}", poll: once, default: "5", title: Firmware version}
      firmware_revision: {holding: 3, poll: once, title: Firmware revision}
      factory_reset:     {holding: 4, access: command, sends: 1, changes: everything, title: Restore factory settings}
      restart:           {holding: 5, access: command, sends: 1, confirm: restarts the panel, title: Restart}
      serial_number:
        {holding: 6, pattern: "{0:04:hex}-{1:04:hex}-{2:04:hex}-{3:04:hex}", poll: once, title: Unique id}
      modbus_address:
        {holding: 10, access: rw, min: 1, max: 255, changes: unit_id, poll: setting, default: 255,
         title: Modbus address}
      operating_time:    {holding: 84, unit: min, counter: true, poll: setting, default: 1440, title: Operating time}
      debug_status:      {holding: 87, access: rw, backup: false, poll: setting, title: Maker's debug bits}
