title: CCM-43 air-conditioner rotation controller
# The manual names no framing; 8N1 is inferred.
line: {baud: 57600, parity: none, stop_bits: 1, bauds: [57600, 115200]}
unit_id: 1
unit_ids: [1-31]

protocol:
  functions: [1, 3, 4, 5, 16]
  request_interval: 1s
  latency: 20ms
  readback_delay: 3s
  # Register addresses count bytes, so the only longer read is the manual's own example.
  max_read: 1
  read_gaps: false
  fixed_reads: [{input: [0x70, 0x72]}]
  exceptions:
    0x21: the controller is stopped by its external ON input
    0x31: the controller is in automatic mode
    0x41: the controller is in backup mode
    0x51: writes are locked by the password
    0x61: the air conditioners are all on or all off
    0x71: too few air conditioners are connected

unlock:
  holding: 0x80
  code: [password, serial_number]  # the order of the manual's example frame; its prose has the reverse
  type: bcd16
  identity: serial_number
  open_when: {write_lock: open}
  time_left: unlock_time_left
  lasts: 60s
  max_attempts: 3
  exception: 0x51

signature:
  match: {write_lock: [locked, open], connected_units: [0, 1, 2, 3]}

templates:
  control:
    access: rw
    needs_unlock: true
    backup: false
    cases:
      - {when: {running: false}, exception: 0x21,
         wrong_state: the controller is stopped by its external ON input; start it there first}
  switch:
    like: control
    cases:
      - {when: {automatic_mode: true}, exception: 0x31,
         wrong_state: air conditioners switch only in manual mode; set automatic_mode to false first}
      - {when: {backup_mode: true}, exception: 0x41,
         wrong_state: air conditioners switch only in manual mode; set backup_mode to false first}

groups:
  - title: Status
    points:
      room_temperature:
        {input: 0x70, type: i16, scale: 0.00390625, decimals: 4, unit: °C, level: main, typical: [20, 23],
         title: Room temperature, cases: [{when: {room_sensor_fault: true}, faulty: true}]}
      standby_allowed:   {input: 0x72, bits: 3, title: Standby unit allowed to run}
      alarm:             {input: 0x72, bits: 4, class: problem, level: main, title: Alarm}
      backup_active:     {input: 0x72, bits: 5, follows: backup_mode, title: In backup mode}
      running:           {input: 0x72, bits: 6, class: running, level: main, default: true, title: Running}
      automatic_active:  {input: 0x72, bits: 7, follows: automatic_mode, title: In automatic mode}
      room_sensor_fault: {input: 0x72, bits: 12, class: problem, title: Room sensor fault}

  - title: Control
    points:
      automatic_mode:
        coil: 0x60
        like: control
        level: main
        default: true
        title: Automatic mode
        cases:
          - {when: {backup_mode: true}, writing: true, exception: 0x41,
             wrong_state: backup mode leads to automatic only through manual; set backup_mode to false first}
          - {when: {connected_units: [0, 1]}, writing: true, exception: 0x71,
             wrong_state: automatic mode needs at least two air conditioners}
      backup_mode:
        coil: 0x63
        like: control
        title: Backup mode
        cases:
          - {when: {automatic_mode: true}, writing: true, exception: 0x31,
             wrong_state: backup mode is entered from manual mode; set automatic_mode to false first}
          - {when: {connected_units: [0, 1]}, writing: true, exception: 0x71,
             wrong_state: backup mode needs at least two air conditioners}
          - {when: {connected_units: 2, ac1_power: false, ac2_power: false}, writing: true, exception: 0x61,
             wrong_state: backup mode needs some air conditioners on and some off; switch one on first}
          - {when: {connected_units: 2, ac1_power: true, ac2_power: true}, writing: true, exception: 0x61,
             wrong_state: backup mode needs some air conditioners on and some off; switch one off first}
          - {when: {ac1_power: false, ac2_power: false, ac3_power: false}, writing: true, exception: 0x61,
             wrong_state: backup mode needs some air conditioners on and some off; switch two on first}
          - {when: {ac1_power: true, ac2_power: true, ac3_power: true}, writing: true, exception: 0x61,
             wrong_state: backup mode needs some air conditioners on and some off; switch one off first}
      ac1_power: {coil: 0x61, like: switch, default: true, title: Air conditioner 1 power}
      ac2_power: {coil: 0x62, like: switch, default: true, title: Air conditioner 2 power}
      ac3_power: {coil: 0x64, like: switch, title: Air conditioner 3 power}

  - title: Air conditioner <n>
    repeat: {n: 1-3, low: 0-2, fault: 8-10, sensor: 13-15}
    stride: 0
    points:
      ac<n>_running:      {input: 0x72, bits: <low>, class: running, follows: ac<n>_power, title: Air conditioner <n> running}
      ac<n>_fault:        {input: 0x72, bits: <fault>, class: problem, title: Air conditioner <n> cools poorly}
      ac<n>_sensor_fault: {input: 0x72, bits: <sensor>, class: problem, title: Air conditioner <n> sensor fault}
      ac<n>_alarm_relay:  {input: 0x74, bits: <low>, title: Air conditioner <n> alarm relay closed}

  - title: System
    defaults: {poll: setting, level: expert}
    points:
      language: {input: 0x74, bits: 3, enum: {0: english, 1: russian}, title: Display language}
      connected_units:
        {input: 0x74, bits: 4-7, enum: {1: 0, 2: 1, 4: 2, 8: 3}, level: everyday, default: 3,
         title: Air conditioners connected}
      none_connected:   {input: 0x74, bits: 4, title: No air conditioner connected}
      one_connected:    {input: 0x74, bits: 5, title: One air conditioner connected}
      two_connected:    {input: 0x74, bits: 6, title: Two air conditioners connected}
      three_connected:  {input: 0x74, bits: 7, default: true, title: Three air conditioners connected}
      write_lock:       {holding: 0x80, bits: 8-15, enum: {0: locked, 0xFF: open}, title: Write lock}
      unlock_time_left: {holding: 0x80, bits: 0-7, unit: s, labels: {0xFF: unlimited}, title: Time until writes lock}
