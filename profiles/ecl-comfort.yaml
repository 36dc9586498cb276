# Danfoss ECL Comfort 210 and 310. Wiring, sources and what is inferred: docs/devices/ecl-comfort.md.
#
# Addresses are parameter numbers (PNUs), as on the controller's display. Its application key decides which
# of them exist. A point with no scale or unit is a raw number; one with no documented access is read-only.
title: Danfoss ECL Comfort 210/310 heating controller
line: {baud: 38400, parity: even, stop_bits: 1, bauds: [9600, 19200, 38400], framings: [8E1]}
unit_id: 1
unit_ids: [1-247, 254]

protocol:
  functions: [3, 4, 6]
  inputs_are_holding: true
  address_offset: -1
  max_read: 115      # a frame holds 240 bytes
  read_gaps: false   # one missing PNU fails the whole read

signature:
  match:
    application_prefix: {min: 65, max: 90}   # A to Z
    application_type: {min: 100, max: 999}
  model: application

templates:
  sensor:       {type: i16, scale: 0.01, unit: °C, fault: [19200, -6400]}   # open input, short circuit
  celsius:      {type: i16, unit: °C}
  kelvin:       {type: i16, unit: K, class: temperature_delta}
  tenths:       {type: i16, scale: 0.1}
  raw:          {access: ro}
  zero_is_off:  {labels: {0: off}, min: 1}
  flow:         {unit: °C, min: 10, max: 150}
  outdoor:      {type: i16, unit: °C, min: -60, max: 20}
  room:         {type: i16, scale: 0.1, unit: °C, min: 5, max: 40}
  hot_water:    {type: i16, scale: 0.1, unit: °C, min: 10, max: 150}
  frost:        {type: i16, unit: °C, labels: {-11: off}, min: -10, max: 20, default: 2}
  influence:    {type: i16, scale: 0.1, min: -9.9, max: 9.9}
  adaptation:   {unit: s, labels: {0: off}, min: 1, max: 50, default: 25}
  flow_power:   {type: i16, scale: 0.1, min: 0, max: 999.9}
  half_hour:    {format: hhmm, min: "00:00", max: "24:00", step: 30}
  holiday_date: {format: date, fields: [day, month, year], min: 2009, max: 2050, default: "2026-01-01"}
  valve:        {enum: {0: auto, 1: stop, 2: close, 3: open}}
  relay:        {enum: {0: auto, 1: off, 2: on}}
  three_modes:  {enum: {0: comfort, 1: setback, 2: frost_protection}}
  four_modes:   {enum: {0: comfort, 1: setback, 2: frost_protection, 3: constant_temperature}}
  network:
    format: ipv4
    changes: network
    after_write: It takes effect when the controller restarts.
  override:
    access: rw
    confirm: forces the output until it is set to auto again
    cases:
      - when: {circuit1_mode: manual}   # manual mode takes all circuits at once
        wrong_state: the controller is in manual mode, which outranks overrides; leave manual mode first
  input_option:
    enum: {0: none, 1: pull_up, 2: capacitor, 3: pull_up_and_capacitor, 255: default}
    cases:
      - {writing: default, invalid: only the controller itself sets an input to its default}

groups:
  - title: Sensors
    points:
      outdoor_temperature: {holding: 10400, like: sensor, follows: sensor1_temperature, title: Outdoor temperature}
      sensor1_temperature: {holding: 10201, like: sensor, level: main, typical: [-4, 6], title: S1 (usually outdoor)}
      sensor2_temperature: {holding: 10202, like: sensor, typical: [20.4, 21.6], title: S2 (usually room)}
      sensor3_temperature: {holding: 10203, like: sensor, level: main, typical: [41, 48], title: S3 (usually flow)}
      sensor4_temperature: {holding: 10204, like: sensor, level: main, typical: [52, 57], title: S4 (usually flow 2)}
      sensor5_temperature: {holding: 10205, like: sensor, level: main, typical: [31, 36], title: S5 (usually return)}
      sensor6_temperature: {holding: 10206, like: sensor, typical: [27, 33], title: S6 (usually return 2)}
    groups:
      # A configurable input gives a temperature while its type is Pt1000, and a raw value otherwise.
      - repeat: {s: 7-12}
        stride: 1
        points:
          sensor<s>_temperature:
            {holding: 10207, like: sensor, typical: [35, 40], title: S<s> temperature,
             cases: [{unless: {sensor<s>_type: pt1000}, absent: true}]}
          sensor<s>_value:
            {holding: 10207, type: i16, level: expert, title: S<s> raw value,
             cases: [{when: {sensor<s>_type: pt1000}, absent: true}]}
      - repeat: {s: 13-16}
        stride: 1
        defaults: {level: expert}
        points:
          sensor<s>_temperature:
            {holding: 10219, like: sensor, typical: [35, 40], title: ECA 32 S<s> temperature,
             cases: [{unless: {sensor<s>_type: pt1000}, absent: true}]}
          sensor<s>_value:
            {holding: 10219, type: i16, title: ECA 32 S<s> raw value,
             cases: [{when: {sensor<s>_type: pt1000}, absent: true}]}
      - repeat: {s: 17-18}
        stride: 1
        points:
          sensor<s>_value: {holding: 10223, level: expert, title: ECA 32 S<s> pulses or frequency}
      - repeat: {r: [a, b]}
        stride: 3
        points:
          remote_<r>_room_temperature: {holding: 10213, like: sensor, typical: [20, 22], title: Remote unit <R> room temperature}
          remote_<r>_humidity:         {holding: 10215, level: expert, title: Remote unit <R> raw humidity}

  - title: Operating modes
    groups:
      - repeat: {n: 1-4, level: [main, everyday, everyday, expert]}
        stride: 1
        points:
          circuit<n>_mode:
            holding: 4201
            title: Circuit <n> mode
            enum: {0: manual, 1: scheduled, 2: comfort, 3: setback, 4: frost_protection, 5: cooling}
            access: rw
            level: <level>
            default: scheduled
            cases:
              - writing: manual
                invalid: manual mode switches frost protection off and can only be chosen at the controller
      - repeat: {n: 1-6, level: [everyday, everyday, everyday, expert, expert, expert]}
        stride: 1
        points:
          circuit<n>_status:
            holding: 4211
            title: Circuit <n> status
            enum: {0: setback, 1: pre_comfort, 2: comfort, 3: pre_setback}
            level: <level>
            default: comfort

  - title: Alarms
    defaults: {level: expert}
    points:
      alarm_bits:         {holding: 1024, type: u32, level: everyday, title: Alarm bits (bit 0 is alarm 1)}
      sensor_error_bits1: {holding: 2054, title: Sensor error bits 1}
      sensor_error_bits2: {holding: 2055, title: Sensor error bits 2}
    groups:
      - repeat: {n: 1-16, bit: 0-15}
        points:
          alarm<n>: {holding: 1025, bits: <bit>, class: problem, title: Alarm <n>}
      - repeat: {n: 17-32, bit: 0-15}
        points:
          alarm<n>: {holding: 1024, bits: <bit>, class: problem, title: Alarm <n>}
      - repeat: {n: 1-32}
        stride: 1
        points:
          alarm<n>_status: {holding: 1040, title: Alarm <n> status}

  - title: Outputs
    defaults: {level: expert}
    points:
      output_bits_high: {holding: 3998, title: Output bits (high word)}
    groups:
      - repeat: {n: 1-6, triac: 0-5, relay: 6-11}
        points:
          relay<n>_on: {holding: 3999, bits: <relay>, class: running, level: everyday, title: Relay <n>}
          triac<n>_on: {holding: 3999, bits: <triac>, class: running, title: Triac <n>}
      - repeat: {n: 1-6}
        stride: 1
        points:
          triac<n>_state: {holding: 4000, type: bool, class: running, title: Triac <n> state}
          relay<n>_state: {holding: 4006, type: bool, class: running, title: Relay <n> state}
      - repeat: {n: 1-3}
        stride: 1
        points:
          analog_output<n>: {holding: 4016, scale: 0.1, unit: "%", title: ECA 32 analog output <n>}

  - title: Manual mode and overrides
    defaults: {level: expert}
    points:
      spare_output_manual_value:   {holding: 4059, poll: demand, title: Spare output manual value}
      spare_output_override_value: {holding: 4099, poll: demand, title: Spare output override value}
    groups:
      - repeat: {n: 1-6}
        stride: 1
        points:
          triac<n>_manual:         {holding: 4020, like: valve, title: Triac <n> manual setting}
          relay<n>_manual:         {holding: 4026, like: relay, title: Relay <n> manual setting}
          triac<n>_manual_value:   {holding: 4040, poll: demand, title: Triac <n> manual value}
          relay<n>_manual_value:   {holding: 4046, poll: demand, title: Relay <n> manual value}
          triac<n>_override:       {holding: 4060, like: [valve, override], title: Triac <n> override}
          relay<n>_override:       {holding: 4066, like: [relay, override], title: Relay <n> override}
          triac<n>_override_value: {holding: 4080, poll: demand, title: Triac <n> override value}
          relay<n>_override_value: {holding: 4086, poll: demand, title: Relay <n> override value}
      - repeat: {n: 1-4}
        stride: 1
        points:
          extension_relay<n>_manual:         {holding: 4032, like: relay, title: ECA 32 relay <n> manual setting}
          extension_relay<n>_manual_value:   {holding: 4052, poll: demand, title: ECA 32 relay <n> manual value}
          extension_relay<n>_override:       {holding: 4072, like: [relay, override], title: ECA 32 relay <n> override}
          extension_relay<n>_override_value: {holding: 4092, poll: demand, title: ECA 32 relay <n> override value}
      - repeat: {n: 1-3}
        stride: 1
        points:
          analog_output<n>_manual:         {holding: 4036, title: ECA 32 analog output <n> manual setting}
          analog_output<n>_manual_value:   {holding: 4056, poll: setting, title: ECA 32 analog output <n> manual value}
          analog_output<n>_override:       {holding: 4076, title: ECA 32 analog output <n> override}
          analog_output<n>_override_value: {holding: 4096, poll: setting, title: ECA 32 analog output <n> override value}

  # Circuit 1 is 11xxx, circuit 2 is 12xxx and circuit 3 is 13xxx.
  - repeat:
      n: 1-3
      level: [main, everyday, everyday]
      limit_access: [ro, rw, ro]
      external: [four_modes, three_modes, three_modes]
    stride: 1000
    defaults: {access: rw, poll: setting, level: expert}
    groups:
      - title: Circuit <n> set-points
        points:
          circuit<n>_comfort_setpoint:         {holding: 11180, like: room, default: 21, level: <level>, title: Circuit <n> comfort room temperature}
          circuit<n>_setback_setpoint:         {holding: 11181, like: room, default: 16, level: everyday, title: Circuit <n> setback room temperature}
          circuit<n>_dhw_comfort_setpoint:     {holding: 11190, like: hot_water, default: 55, level: everyday, title: Circuit <n> comfort hot water temperature}
          circuit<n>_dhw_setback_setpoint:     {holding: 11191, like: hot_water, default: 10, level: everyday, title: Circuit <n> setback hot water temperature}
          circuit<n>_constant_flow_setpoint:   {holding: 11004, like: flow, min: 5, default: 50, title: Circuit <n> constant flow temperature}
          circuit<n>_standby_flow_setpoint:    {holding: 11092, min: 5, max: 40, default: 30, title: Circuit <n> standby flow temperature when cooling}
          circuit<n>_frost_protection_setpoint: {holding: 11093, like: celsius, min: 5, max: 40, default: 10, title: Circuit <n> frost protection flow temperature}

      - title: Circuit <n> heat curve
        points:
          circuit<n>_curve_slope:            {holding: 11175, scale: 0.1, min: 0.1, max: 4, default: 1, level: everyday, title: Circuit <n> heat curve slope}
          circuit<n>_curve_shift:            {holding: 11176, type: i16, title: Circuit <n> heat curve shift}
          circuit<n>_flow_min:               {holding: 11177, like: flow, default: 10, title: Circuit <n> lowest flow temperature}
          circuit<n>_flow_max:               {holding: 11178, like: flow, default: 90, title: Circuit <n> highest flow temperature}
          circuit<n>_curve_flow_at_minus_30: {holding: 11400, like: flow, default: 75, title: Circuit <n> flow at -30 °C outdoors}
          circuit<n>_curve_flow_at_minus_15: {holding: 11401, like: flow, default: 60, title: Circuit <n> flow at -15 °C outdoors}
          circuit<n>_curve_flow_at_minus_5:  {holding: 11402, like: flow, default: 50, title: Circuit <n> flow at -5 °C outdoors}
          circuit<n>_curve_flow_at_0:        {holding: 11403, like: flow, default: 45, title: Circuit <n> flow at 0 °C outdoors}
          circuit<n>_curve_flow_at_5:        {holding: 11404, like: flow, default: 40, title: Circuit <n> flow at 5 °C outdoors}
          circuit<n>_curve_flow_at_15:       {holding: 11405, like: flow, default: 28, title: Circuit <n> flow at 15 °C outdoors}
          circuit<n>_curve_knee:             {holding: 11162, like: raw, title: Circuit <n> heat curve knee}
          circuit<n>_flow_max_x2:            {holding: 11300, min: 10, max: 150, default: 70, title: Circuit <n> flow limit upper set temperature X2}
          circuit<n>_flow_max_y2:            {holding: 11301, min: 10, max: 150, default: 90, title: Circuit <n> flow limit upper value Y2}
          circuit<n>_flow_max_x1:            {holding: 11302, min: 10, max: 150, default: 30, title: Circuit <n> flow limit lower set temperature X1}
          circuit<n>_flow_max_y1:            {holding: 11303, min: 10, max: 150, default: 40, title: Circuit <n> flow limit lower value Y1}
        groups:
          - repeat: {x: 1-6, outdoor: [-30, -15, -5, 0, 5, 15]}
            stride: 1
            points:
              circuit<n>_curve_x<x>: {holding: 11406, type: i16, like: raw, default: <outdoor>, title: Circuit <n> heat curve outdoor point X<x>}

      - title: Circuit <n> measurements
        defaults: {access: ro, poll: live}
        points:
          circuit<n>_filtered_outdoor_temperature: {holding: 11100, like: sensor, poll: setting, typical: [0, 2], title: Circuit <n> filtered outdoor temperature}
          circuit<n>_reference_temperature:        {holding: 11501, like: sensor, poll: setting, default: 45, title: Circuit <n> reference temperature}
        groups:
          - repeat: {s: 1-6, target: [0, 21, 45, 55, 40, 30], target_level: [expert, expert, everyday, everyday, expert, expert]}
            stride: 1
            points:
              circuit<n>_sensor<s>_temperature: {holding: 11201, like: sensor, follows: sensor<s>_temperature, title: Circuit <n> S<s> temperature}
              circuit<n>_sensor<s>_target:      {holding: 11251, like: sensor, default: <target>, level: <target_level>, title: Circuit <n> target for S<s>}
          - repeat: {s: 7-10}
            stride: 1
            defaults: {cases: [{unless: {sensor<s>_type: pt1000}, absent: true}]}
            points:
              circuit<n>_sensor<s>_temperature: {holding: 11207, like: sensor, follows: sensor<s>_temperature, title: Circuit <n> S<s> temperature}
              circuit<n>_sensor<s>_target:      {holding: 11257, like: sensor, title: Circuit <n> target for S<s>}

      - title: Circuit <n> room and wind influence
        points:
          circuit<n>_room_adaptation_time: {holding: 11015, like: adaptation, title: Circuit <n> room adaptation time}
          circuit<n>_room_influence_max:   {holding: 11182, like: influence, max: 0, default: -4, title: Circuit <n> influence of a warm room}
          circuit<n>_room_influence_min:   {holding: 11183, like: influence, min: 0, title: Circuit <n> influence of a cold room}
          circuit<n>_wind_influence_min:   {holding: 11056, like: raw, title: Circuit <n> least wind influence}
          circuit<n>_wind_influence_max:   {holding: 11057, like: influence, min: 0, title: Circuit <n> greatest wind influence}
          circuit<n>_wind_filter:          {holding: 11081, min: 1, max: 50, default: 10, title: Circuit <n> wind filter}
          circuit<n>_wind_speed:           {holding: 11098, like: raw, poll: live, title: Circuit <n> raw wind speed}
          circuit<n>_wind_limit:           {holding: 11099, scale: 0.1, min: 0, max: 35, title: Circuit <n> wind limit}

      - title: Circuit <n> return limit
        points:
          circuit<n>_return_limit_constant:  {holding: 11028, like: celsius, min: 10, max: 110, default: 70, title: Circuit <n> return limit at constant flow}
          circuit<n>_return_limit_dhw:       {holding: 11029, like: raw, unit: °C, labels: {9: off}, default: off, title: Circuit <n> return limit for hot water}
          circuit<n>_return_limit:           {holding: 11030, like: celsius, min: 10, max: 110, default: 30, title: Circuit <n> fixed return limit}
          circuit<n>_return_limit_x1:        {holding: 11031, like: outdoor, default: 15, title: Circuit <n> return limit high outdoor point X1}
          circuit<n>_return_limit_y1:        {holding: 11032, like: flow, default: 40, title: Circuit <n> return limit low value Y1}
          circuit<n>_return_limit_x2:        {holding: 11033, like: outdoor, default: -15, title: Circuit <n> return limit low outdoor point X2}
          circuit<n>_return_limit_y2:        {holding: 11034, like: flow, default: 60, title: Circuit <n> return limit high value Y2}
          circuit<n>_return_influence_max:   {holding: 11035, like: influence, title: Circuit <n> influence of a warm return}
          circuit<n>_return_influence_min:   {holding: 11036, like: influence, title: Circuit <n> influence of a cold return}
          circuit<n>_return_adaptation_time: {holding: 11037, like: adaptation, title: Circuit <n> return adaptation time}
          circuit<n>_return_limit_priority:  {holding: 11085, type: bool, title: Circuit <n> return limit has priority}

      # The unit of these values follows `flow_power_units`.
      - title: Circuit <n> flow and power limit
        points:
          circuit<n>_flow_power_input:
            holding: 11109
            title: Circuit <n> flow or power input
            enum: {0: off, 1: pulse1, 2: pulse2, 3: pulse3, 4: pulse4, 5: meter1, 6: meter2, 7: meter3, 8: meter4, 9: meter5}
          circuit<n>_flow_power:                 {holding: 11110, like: tenths, access: ro, poll: live, title: Circuit <n> flow or power}
          circuit<n>_flow_power_limit:           {holding: 11111, like: flow_power, access: <limit_access>, default: 999.9, title: Circuit <n> flow or power limit}
          circuit<n>_flow_power_adaptation_time: {holding: 11112, like: adaptation, title: Circuit <n> flow or power adaptation time}
          circuit<n>_flow_power_filter:          {holding: 11113, min: 1, max: 50, default: 10, title: Circuit <n> flow or power filter}
          circuit<n>_flow_power_pulse:           {holding: 11114, like: zero_is_off, max: 9999, default: off, title: Circuit <n> flow or energy a pulse}
          circuit<n>_flow_power_units:           {holding: 11115, min: 0, max: 9, title: Circuit <n> flow or power unit code}
          circuit<n>_flow_power_limit_y2:        {holding: 11116, like: flow_power, default: 999.9, title: Circuit <n> flow or power limit high value Y2}
          circuit<n>_flow_power_limit_y1:        {holding: 11117, like: flow_power, default: 999.9, title: Circuit <n> flow or power limit low value Y1}
          circuit<n>_flow_power_limit_x2:        {holding: 11118, like: outdoor, default: -15, title: Circuit <n> flow or power limit low outdoor point X2}
          circuit<n>_flow_power_limit_x1:        {holding: 11119, like: outdoor, default: 15, title: Circuit <n> flow or power limit high outdoor point X1}
          circuit<n>_flow_power_active_limit:    {holding: 11120, like: tenths, access: ro, default: 999.9, title: Circuit <n> flow or power limit in force}

      - title: Circuit <n> optimisation
        points:
          circuit<n>_auto_saving:        {holding: 11011, like: celsius, labels: {-30: off}, min: -29, max: 10, default: -15, title: Circuit <n> no setback below}
          circuit<n>_boost:              {holding: 11012, like: zero_is_off, unit: "%", max: 99, default: off, title: Circuit <n> boost after setback}
          circuit<n>_ramp_time:          {holding: 11013, like: zero_is_off, unit: min, max: 99, default: off, title: Circuit <n> ramp after setback}
          circuit<n>_optimizer:          {holding: 11014, labels: {9: off}, min: 10, max: 59, default: off, title: Circuit <n> optimiser constant}
          circuit<n>_optimizer_basis:    {holding: 11020, enum: {0: outdoor, 1: room}, title: Circuit <n> optimiser basis}
          circuit<n>_total_stop:         {holding: 11021, type: bool, title: Circuit <n> total stop in setback}
          circuit<n>_pre_stop:           {holding: 11026, type: bool, title: Circuit <n> optimised stop}
          circuit<n>_parallel_operation: {holding: 11043, like: [kelvin, zero_is_off], max: 100, default: off, title: Circuit <n> parallel operation margin}
          circuit<n>_summer_cutout:      {holding: 11179, like: zero_is_off, unit: °C, max: 50, default: 20, level: everyday, title: Circuit <n> summer cut-out}
          circuit<n>_winter_cutout:      {holding: 11398, like: zero_is_off, unit: °C, max: 50, default: 20, title: Circuit <n> winter cut-out}
        groups:
          - repeat: {season: [summer, winter]}
            stride: 4
            points:
              circuit<n>_<season>_start_month:
                {holding: 11392, min: 1, max: 12, default: 5, title: Circuit <n> month in which <season> starts}
              circuit<n>_<season>_start_day:
                {holding: 11393, min: 1, max: 31, default: 20, title: Circuit <n> day on which <season> starts}
              circuit<n>_<season>_filter:
                {holding: 11395, like: zero_is_off, max: 300, default: 250, title: Circuit <n> <season> outdoor filter}

      - title: Circuit <n> valve control
        points:
          circuit<n>_actuator_type:         {holding: 11024, enum: {0: thermal, 1: gear}, default: gear, title: Circuit <n> actuator type}
          circuit<n>_forced_opening_time:   {holding: 11094, scale: 0.1, unit: s, min: 0, max: 25, title: Circuit <n> opening pulse when tapping starts}
          circuit<n>_forced_closing_time:   {holding: 11095, scale: 0.1, unit: s, min: 0, max: 25, title: Circuit <n> closing pulse when tapping stops}
          circuit<n>_idle_integration_time: {holding: 11096, unit: s, min: 1, max: 999, default: 120, title: Circuit <n> integration time when idle}
          circuit<n>_idle_supply_sensor:    {holding: 11097, type: bool, title: Circuit <n> uses the supply sensor when idle}
          circuit<n>_auto_tuning:           {holding: 11173, type: bool, backup: false, title: Circuit <n> auto tuning}
          circuit<n>_motor_protection:      {holding: 11174, unit: min, labels: {9: off}, min: 10, max: 59, default: off, title: Circuit <n> motor protection}
          circuit<n>_proportional_band:     {holding: 11184, like: kelvin, min: 5, max: 250, default: 80, title: Circuit <n> proportional band Xp}
          circuit<n>_integration_time:      {holding: 11185, unit: s, min: 1, max: 999, default: 30, title: Circuit <n> integration time Tn}
          circuit<n>_valve_running_time:    {holding: 11186, unit: s, min: 5, max: 250, default: 50, title: Circuit <n> valve running time}
          circuit<n>_neutral_zone:          {holding: 11187, like: kelvin, min: 1, max: 9, default: 3, title: Circuit <n> neutral zone Nz}
          circuit<n>_shortest_pulse:        {holding: 11189, min: 2, max: 50, default: 10, title: Circuit <n> shortest valve pulse (× 20 ms)}

      - title: Circuit <n> application
        points:
          circuit<n>_remote_unit:            {holding: 11010, enum: {0: off, 1: a, 2: b}, title: Circuit <n> remote unit}
          circuit<n>_demand_offset:          {holding: 11017, like: [kelvin, zero_is_off], max: 20, default: off, title: Circuit <n> demand offset}
          circuit<n>_pump_exercise:          {holding: 11022, type: bool, default: true, title: Circuit <n> pump exercise}
          circuit<n>_valve_exercise:         {holding: 11023, type: bool, title: Circuit <n> valve exercise}
          circuit<n>_pump_post_run:          {holding: 11040, unit: min, min: 0, max: 99, default: 3, title: Circuit <n> pump post-run}
          circuit<n>_pump_demand:            {holding: 11050, type: bool, title: Circuit <n> pump follows demand}
          circuit<n>_pump_frost_temperature: {holding: 11077, like: frost, title: Circuit <n> pump runs below outdoor temperature}
          circuit<n>_pump_heat_temperature:  {holding: 11078, like: celsius, min: 5, max: 40, default: 20, title: Circuit <n> pump runs above flow target}
          circuit<n>_external_setpoint:      {holding: 11084, type: bool, title: Circuit <n> takes an external set-point}
          circuit<n>_target_addition:        {holding: 11101, like: raw, title: Circuit <n> addition to the target}
          circuit<n>_external_input:         {holding: 11141, like: zero_is_off, max: 8, default: off, title: Circuit <n> external override input}
          circuit<n>_external_mode:          {holding: 11142, like: <external>, title: Circuit <n> external override mode}
          circuit<n>_send_target:            {holding: 11500, type: bool, default: true, title: Circuit <n> sends its target to the master}

      - title: Circuit <n> hot water
        points:
          circuit<n>_dhw_pump_post_run:    {holding: 11041, unit: min, min: 0, max: 30, title: Circuit <n> hot water pump post-run}
          circuit<n>_charge_pump_post_run: {holding: 11042, like: raw, title: Circuit <n> charging pump post-run}
          circuit<n>_dhw_max_time:         {holding: 11044, unit: min, min: 0, max: 100, title: Circuit <n> longest hot water heating}
          circuit<n>_changeover_or_pump:   {holding: 11051, min: 0, max: 1, title: Circuit <n> changeover valve or pump}
          circuit<n>_dhw_priority:         {holding: 11052, type: bool, title: Circuit <n> hot water has priority}
          circuit<n>_tank_connection:      {holding: 11053, min: 0, max: 1, title: Circuit <n> tank on secondary or primary side}
          circuit<n>_continuous_control:   {holding: 11054, like: raw, title: Circuit <n> continuous temperature control}
          circuit<n>_circulation_priority: {holding: 11055, type: bool, title: Circuit <n> circulation pump has priority}
          circuit<n>_flow_switch:          {holding: 11069, like: raw, title: Circuit <n> flow switch}
          circuit<n>_circulation_frost_temperature: {holding: 11076, like: frost, title: Circuit <n> circulation runs below outdoor temperature}
          circuit<n>_charge_max:           {holding: 11152, like: flow, max: 110, default: 80, title: Circuit <n> highest charging temperature}

      - title: Circuit <n> twin pumps and refill
        points:
          circuit<n>_pump_retry_time:        {holding: 11310, min: 0, max: 99, title: Circuit <n> pump retry time}
          circuit<n>_pump_change_period:     {holding: 11311, min: 1, max: 10, default: 7, title: Circuit <n> time between pump changes}
          circuit<n>_pump_change_hour:       {holding: 11312, min: 0, max: 23, default: 12, title: Circuit <n> hour of the pump change}
          circuit<n>_pump_settling_time:     {holding: 11313, min: 1, max: 99, default: 50, title: Circuit <n> pump settling time}
          circuit<n>_pump_changeover_time:   {holding: 11314, min: 0, max: 99, title: Circuit <n> pump changeover time}
          circuit<n>_pump_alarm:             {holding: 11315, type: bool, backup: false, poll: live, title: Circuit <n> pump alarm}
          circuit<n>_twin_pump_operation:    {holding: 11316, like: raw, title: Circuit <n> twin pump operation}
          circuit<n>_refill_exercise_time:   {holding: 11320, min: 0, max: 200, title: Circuit <n> refill pump exercise time}
          circuit<n>_refill_pressure:        {holding: 11321, scale: 0.1, min: 0, max: 25, default: 3, title: Circuit <n> refill target pressure}
          circuit<n>_refill_difference:      {holding: 11322, scale: 0.1, min: 0.1, max: 5, default: 1.5, title: Circuit <n> refill pressure difference}
          circuit<n>_refill_timeout:         {holding: 11323, min: 0, max: 1000, title: Circuit <n> refill time-out}
          circuit<n>_refill_alarm:           {holding: 11324, type: bool, backup: false, poll: live, title: Circuit <n> refill alarm}
          circuit<n>_refill_valve_delay:     {holding: 11325, min: 0, max: 30, title: Circuit <n> refill valve delay}
          circuit<n>_refill_pump_count:      {holding: 11326, min: 0, max: 2, title: Circuit <n> number of refill pumps}
          circuit<n>_refill_input_type:      {holding: 11327, min: 0, max: 2, title: Circuit <n> pressure input type}

      - title: Circuit <n> alarm settings
        points:
          circuit<n>_flow_alarm_temperature:     {holding: 11079, like: flow, max: 110, default: 90, title: Circuit <n> flow alarm temperature}
          circuit<n>_flow_alarm_delay:           {holding: 11080, unit: s, min: 5, max: 250, default: 60, title: Circuit <n> flow alarm delay}
          circuit<n>_monitor_reset:              {holding: 11146, like: raw, poll: demand, title: Circuit <n> temperature monitor reset}
          circuit<n>_monitor_upper_difference:   {holding: 11147, like: [kelvin, zero_is_off], max: 30, default: off, title: Circuit <n> alarm above target by}
          circuit<n>_monitor_lower_difference:   {holding: 11148, like: [kelvin, zero_is_off], max: 30, default: off, title: Circuit <n> alarm below target by}
          circuit<n>_monitor_delay:              {holding: 11149, unit: min, min: 1, max: 99, default: 10, title: Circuit <n> temperature monitor delay}
          circuit<n>_monitor_lowest_temperature: {holding: 11150, like: celsius, min: 10, max: 50, default: 30, title: Circuit <n> lowest monitored temperature}
          circuit<n>_pressure:                   {holding: 11600, like: raw, poll: live, title: Circuit <n> raw pressure}
          circuit<n>_pressure_low_x:             {holding: 11607, scale: 0.1, min: 0, max: 10, title: Circuit <n> pressure scale low signal X}
          circuit<n>_pressure_high_x:            {holding: 11608, scale: 0.1, min: 0, max: 10, title: Circuit <n> pressure scale high signal X}
          circuit<n>_pressure_low_y:             {holding: 11609, scale: 0.1, min: 0, max: 10, title: Circuit <n> pressure scale low value Y}
          circuit<n>_pressure_high_y:            {holding: 11610, scale: 0.1, min: 0, max: 10, title: Circuit <n> pressure scale high value Y}
          circuit<n>_pressure_alarm_high:        {holding: 11614, scale: 0.1, min: 0, max: 6, title: Circuit <n> high pressure alarm}
          circuit<n>_pressure_alarm_low:         {holding: 11615, scale: 0.1, min: 0, max: 6, title: Circuit <n> low pressure alarm}
          circuit<n>_alarm_input_level:          {holding: 11616, min: 0, max: 1, title: Circuit <n> frost thermostat alarm level}
          circuit<n>_alarm_input_delay:          {holding: 11617, min: 0, max: 240, title: Circuit <n> pressure or frost thermostat alarm delay}
          circuit<n>_digital_alarm_input:        {holding: 11623, like: raw, poll: live, title: Circuit <n> digital or fire alarm input}
          circuit<n>_digital_alarm_level:        {holding: 11636, min: 0, max: 1, title: Circuit <n> digital or fire alarm level}
          circuit<n>_digital_alarm_delay:        {holding: 11637, min: 0, max: 240, title: Circuit <n> digital or fire alarm delay}

  - title: Circuit <n> tank and anti-bacteria
    repeat: {n: 2-3}
    stride: 1000
    defaults: {access: rw, poll: setting, level: expert}
    points:
      circuit<n>_dhw_pause_time:            {holding: 12045, unit: min, min: 1, max: 250, default: 60, title: Circuit <n> pause after hot water heating}
      circuit<n>_charge_pump_delay:         {holding: 12059, type: i16, unit: min, labels: {-1: off}, min: 0, max: 30, title: Circuit <n> charging pump delay}
      circuit<n>_flow_adaptation_time:      {holding: 12067, like: raw, title: Circuit <n> flow adaptation time}
      circuit<n>_antibacteria_days:         {holding: 12122, min: 0, max: 127, title: Circuit <n> anti-bacteria days (bit 0 is Monday)}
      circuit<n>_antibacteria_start:        {holding: 12123, format: half_hours, min: "00:00", max: "23:30", title: Circuit <n> anti-bacteria start}
      circuit<n>_antibacteria_duration:     {holding: 12124, unit: min, min: 10, max: 600, default: 120, title: Circuit <n> anti-bacteria duration}
      circuit<n>_antibacteria_setpoint:     {holding: 12125, like: flow, labels: {9: off}, max: 110, default: off, title: Circuit <n> anti-bacteria temperature}
      circuit<n>_proportional_band_max:     {holding: 12129, like: raw, title: Circuit <n> greatest Xp}
      circuit<n>_proportional_band_at_90:   {holding: 12130, like: raw, title: Circuit <n> Xp at 90 °C}
      circuit<n>_proportional_band_at_60:   {holding: 12131, like: raw, title: Circuit <n> Xp at 60 °C}
      circuit<n>_active_proportional_band:  {holding: 12135, like: raw, title: Circuit <n> Xp in force}
      circuit<n>_dhw_start_difference:      {holding: 12154, like: raw, type: i16, title: Circuit <n> hot water start difference}
      circuit<n>_dhw_stop_difference:       {holding: 12155, like: raw, type: i16, title: Circuit <n> hot water stop difference}
      circuit<n>_charge_difference:         {holding: 12193, like: kelvin, min: 1, max: 50, default: 15, title: Circuit <n> charging above tank target by}
      circuit<n>_charge_stop_difference:    {holding: 12194, like: kelvin, min: -50, max: 50, default: 3, title: Circuit <n> charging stop difference}
      circuit<n>_charge_start_difference:   {holding: 12195, like: kelvin, min: -50, max: -1, default: -3, title: Circuit <n> charging start difference}
      circuit<n>_flow_target:               {holding: 12231, like: raw, title: Circuit <n> raw flow target}
    groups:
      - repeat: {day: [monday, tuesday, wednesday, thursday, friday, saturday, sunday], bit: 0-6}
        points:
          circuit<n>_antibacteria_<day>: {holding: 12122, bits: <bit>, backup: false, title: Circuit <n> anti-bacteria on <Day>}

  - title: Cooling and ventilation
    defaults: {access: rw, poll: setting, level: expert}
    points:
      circuit1_balance_setpoint:           {holding: 11008, type: i16, min: -20, max: 110, default: 20, title: Circuit 1 balance temperature}
      circuit1_dead_zone:                  {holding: 11009, scale: 0.1, min: 0, max: 25, title: Circuit 1 dead zone}
      circuit1_cooling_comfort_setpoint:   {holding: 11018, like: tenths, min: -30, max: 30, default: 7.5, title: Circuit 1 comfort flow temperature when cooling}
      circuit1_cooling_setback_setpoint:   {holding: 11019, like: tenths, min: -30, max: 30, default: 25, title: Circuit 1 setback flow temperature when cooling}
      circuit1_room_difference:            {holding: 11027, like: tenths, min: -9, max: -0.5, default: -1, title: Circuit 1 room temperature difference}
      circuit1_compensation1_limit:           {holding: 11060, type: i16, min: -20, max: 80, title: Circuit 1 compensation 1 limit}
      circuit1_compensation1_adaptation_time: {holding: 11061, min: 0, max: 50, title: Circuit 1 compensation 1 adaptation time}
      circuit1_compensation1_influence_max:   {holding: 11062, like: influence, title: Circuit 1 compensation 1 influence above the limit}
      circuit1_compensation1_influence_min:   {holding: 11063, like: influence, title: Circuit 1 compensation 1 influence below the limit}
      circuit1_compensation2_limit:           {holding: 11064, type: i16, min: -20, max: 80, title: Circuit 1 compensation 2 limit}
      circuit1_compensation2_adaptation_time: {holding: 11065, min: 0, max: 50, title: Circuit 1 compensation 2 adaptation time}
      circuit1_compensation2_influence_max:   {holding: 11066, like: influence, title: Circuit 1 compensation 2 influence above the limit}
      circuit1_compensation2_influence_min:
        {holding: 11067, like: influence, title: Circuit 1 compensation 2 influence below the limit,
         description: Early hot water applications keep the flow adaptation time in this parameter.}
      circuit1_pump_cooling_temperature:   {holding: 11070, min: 5, max: 40, default: 25, title: Circuit 1 pump runs below flow target}
      circuit1_transition_time:            {holding: 11082, min: 1, max: 250, default: 50, title: Circuit 1 transition time}
      circuit1_fan_delay:                  {holding: 11086, min: 0, max: 900, title: Circuit 1 fan delay}
      circuit1_accessory_delay:            {holding: 11087, min: 0, max: 900, title: Circuit 1 accessory delay}
      circuit1_fan_output_function:        {holding: 11088, min: 0, max: 3, title: Circuit 1 fan output function}
      circuit1_damper_output_function:     {holding: 11089, min: 0, max: 3, title: Circuit 1 damper output function}
      circuit1_optional_relay_function:    {holding: 11090, min: 0, max: 3, title: Circuit 1 optional relay function}
      circuit1_optional_relay_schedule:    {holding: 11091, min: 1, max: 2, default: 1, title: Circuit 1 optional relay schedule}
      circuit1_frost_influence_min:        {holding: 11105, like: influence, min: 0, title: Circuit 1 influence below the frost limit}
      circuit1_frost_adaptation_time:      {holding: 11107, min: 0, max: 50, title: Circuit 1 frost limit adaptation time}
      circuit1_frost_limit:                {holding: 11108, type: i16, labels: {-1: off}, min: 0, max: 50, title: Circuit 1 frost limit}
      circuit1_fan_function:               {holding: 11137, min: 0, max: 1, title: Circuit 1 fan function}
      circuit1_compensation_source:        {holding: 11140, min: 0, max: 1, title: Circuit 1 compensation temperature source}
      circuit1_sensor5_frost_alarm_limit:  {holding: 11656, type: i16, min: -20, max: 20, title: Circuit 1 frost alarm limit for S5}
      circuit1_sensor6_frost_alarm_limit:  {holding: 11676, type: i16, min: -20, max: 20, title: Circuit 1 frost alarm limit for S6}
      circuit2_output_voltage_max:         {holding: 12165, min: 0, max: 100, default: 100, title: Circuit 2 highest output voltage}
      circuit2_output_voltage_min:         {holding: 12167, min: 0, max: 100, title: Circuit 2 lowest output voltage}
      circuit2_output_reversed:            {holding: 12171, type: bool, title: Circuit 2 output reversed}

  # Two bits a limiter, from firmware 1.32.
  - title: Limiters
    defaults: {poll: setting, level: expert}
    groups:
      - repeat: {n: 1-4}
        stride: 4
        groups:
          - repeat: {word: 1-4}
            stride: 1
            points:
              circuit<n>_limiter_bits<word>: {holding: 4220, title: Circuit <n> limiter bits <word>}
      - repeat: {n: 5-6}
        stride: 4
        groups:
          - repeat: {word: 1-4}
            stride: 1
            points:
              circuit<n>_limiter_bits<word>: {holding: 4246, title: Circuit <n> limiter bits <word>}

  # Three comfort periods a day. An unused period starts and stops at the same time, usually 24:00.
  - title: Schedule <n>
    repeat: {n: 1-6}
    stride: 100
    defaults: {access: rw, poll: setting, level: expert}
    groups:
      - repeat: {day: [monday, tuesday, wednesday, thursday, friday, saturday, sunday]}
        stride: 10
        points:
          schedule<n>_<day>_period1_start: {holding: 3110, like: half_hour, default: "06:00", title: Schedule <n> <Day> period 1 start}
          schedule<n>_<day>_period1_stop:  {holding: 3111, like: half_hour, default: "08:00", title: Schedule <n> <Day> period 1 stop}
          schedule<n>_<day>_period2_start: {holding: 3112, like: half_hour, default: "16:00", title: Schedule <n> <Day> period 2 start}
          schedule<n>_<day>_period2_stop:  {holding: 3113, like: half_hour, default: "22:00", title: Schedule <n> <Day> period 2 stop}
          schedule<n>_<day>_period3_start: {holding: 3114, like: half_hour, default: "24:00", title: Schedule <n> <Day> period 3 start}
          schedule<n>_<day>_period3_stop:  {holding: 3115, like: half_hour, default: "24:00", title: Schedule <n> <Day> period 3 stop}
        constraints:
          - order:
              - schedule<n>_<day>_period1_start
              - schedule<n>_<day>_period1_stop
              - schedule<n>_<day>_period2_start
              - schedule<n>_<day>_period2_stop
              - schedule<n>_<day>_period3_start
              - schedule<n>_<day>_period3_stop

  # The application's guide says which holiday belongs to which circuit.
  - title: Holidays
    repeat: {n: 1-20}
    stride: 7
    defaults: {access: rw, poll: setting, level: expert}
    points:
      holiday<n>_mode:
        holding: 10700
        title: Holiday <n> mode
        enum: {0: off, 1: comfort, 2: comfort_7_to_23, 3: setback, 4: frost_protection}
      holiday<n>_start: {holding: 10701, like: holiday_date, title: Holiday <n> start}
      holiday<n>_end:   {holding: 10704, like: holiday_date, title: Holiday <n> end}

  - title: M-Bus
    defaults: {poll: setting, level: expert}
    points:
      mbus_baud:    {holding: 5997, enum: {0: 300, 1: 600, 2: 1200, 3: 2400}, access: rw, title: M-Bus baud rate}
      mbus_command: {holding: 5998, enum: {0: none, 1: initialize, 2: scan}, access: command, title: M-Bus command}
      mbus_state:   {holding: 5999, enum: {0: reset, 1: initializing, 2: scanning, 3: idle}, default: idle, title: M-Bus state}

  - title: Heat meter <n>
    repeat: {n: 1-5, address: [1, none, none, none, none]}   # the simulator has one meter
    stride: 50
    defaults: {access: rw, poll: setting, level: expert}
    points:
      meter<n>_address:   {holding: 6000, labels: {255: none}, min: 1, max: 250, default: <address>, title: Meter <n> M-Bus address}
      meter<n>_type:
        holding: 6001
        title: Meter <n> data set and units
        enum: {0: basic, 1: basic_large_units, 2: extended, 3: extended_large_units}
      meter<n>_scan_time: {holding: 6002, unit: s, default: 60, title: Meter <n> time between readings}
    groups:
      - defaults:
          access: ro
          poll: live
          level: everyday
          present: {meter<n>_address: {not: none}}
        points:
          meter<n>_serial_number:      {holding: 6003, type: u32, poll: setting, level: expert, default: 34489746, title: Meter <n> serial number}
          meter<n>_flow_temperature:   {holding: 6006, type: i16, scale: 0.01, unit: °C, typical: [72, 78], title: Meter <n> flow temperature}
          meter<n>_return_temperature: {holding: 6007, type: i16, scale: 0.01, unit: °C, typical: [28, 33], title: Meter <n> return temperature}
          meter<n>_flow_rate:          {holding: 6008, type: u32, scale: 0.1, unit: L/h, typical: [560, 660], title: Meter <n> flow rate}
          meter<n>_power:              {holding: 6010, type: u32, scale: 0.1, unit: kW, typical: [29, 35], title: Meter <n> power}
          meter<n>_volume:             {holding: 6012, type: u32, scale: 0.1, unit: m³, counter: true, class: volume, default: 3412.6, title: Meter <n> volume}
          meter<n>_energy:
            {holding: 6014, type: u32, scale: 0.1, unit: kWh, counter: true, default: 148230.5, title: Meter <n> energy,
             cases: [{when: {meter<n>_type: [basic_large_units, extended_large_units]}, unit: MWh},
                     {unless: {meter<n>_type: [basic, basic_large_units, extended, extended_large_units]}, absent: true}]}
      - defaults:
          access: ro
          present: {meter<n>_address: {not: none}}
          cases: [{unless: {meter<n>_type: [extended, extended_large_units]}, absent: true}]
        points:
          meter<n>_operating_time: {holding: 6020, unit: d, counter: true, title: Meter <n> operating time}
          meter<n>_time_code:      {holding: 6021, type: u32, title: Meter <n> time in M-Bus coding}
          meter<n>_error_bits:     {holding: 6023, title: Meter <n> error bits}
        groups:
          - repeat: {t: 1-2}
            stride: 2
            points:
              meter<n>_tariff<t>_energy:
                {holding: 6016, type: u32, scale: 0.1, unit: kWh, counter: true, title: Meter <n> energy at tariff <t>,
                 cases: [{when: {meter<n>_type: extended_large_units}, unit: MWh}]}

  - title: Outdoor log
    defaults: {poll: setting, level: expert}
    points:
      outdoor_lowest_temperature:  {holding: 10500, like: sensor, default: -5.2, title: Lowest outdoor temperature}
      outdoor_lowest_time:         {holding: 10501, pattern: "{0:02}:{1:02}", default: [5, 40], title: Time of the lowest outdoor temperature}
      outdoor_highest_temperature: {holding: 10505, like: sensor, default: 6.8, title: Highest outdoor temperature}
      outdoor_highest_time:        {holding: 10506, pattern: "{0:02}:{1:02}", default: [14, 10], title: Time of the highest outdoor temperature}
      outdoor_trend:               {holding: 10510, title: Outdoor temperature trend code}

  - title: Inputs
    defaults: {access: rw, poll: setting, level: expert}
    points:
      sensor7_type:
        {holding: 4100, default: pt1000, title: S7 input type,
         enum: {0: none, 1: pt1000, 2: voltage, 3: digital, 5: pulse, 6: frequency}}
      sensor8_type:
        {holding: 4101, access: ro, default: digital, title: S8 input type,
         enum: {0: none, 1: pt1000, 2: voltage, 3: digital, 4: flow_switch}}
      sensor7_option:    {holding: 4120, like: input_option, title: S7 input option}
      sensor8_option:    {holding: 4121, like: input_option, access: ro, title: S8 input option}
      sensor4_filter:    {holding: 10304, min: 1, max: 100, default: 8, title: S4 filter}
      refill_pump_count: {holding: 10326, min: 0, max: 2, title: Number of refill pumps}
    groups:
      - repeat: {s: 9-16}
        stride: 1
        points:
          sensor<s>_type:   {holding: 4102, enum: {0: none, 1: pt1000, 2: voltage, 3: digital}, title: S<s> input type}
          sensor<s>_option: {holding: 4122, like: input_option, title: S<s> input option}
      - repeat: {s: 17-18}
        stride: 1
        points:
          sensor<s>_type:   {holding: 4110, enum: {5: pulse, 6: frequency}, default: pulse, title: S<s> input type}
          sensor<s>_option: {holding: 4130, like: input_option, enum: {0: none, 1: pull_up, 255: default}, title: S<s> input option}

  - title: Common alarm input
    defaults: {poll: setting, level: expert}
    points:
      alarm_input_pressure:    {holding: 10600, poll: live, title: Alarm input raw pressure}
      alarm_input_voltage:     {holding: 10601, poll: live, title: Alarm input raw voltage}
      alarm_input_temperature: {holding: 10602, poll: live, type: i16, title: Alarm input raw temperature}
      alarm_input_digital:     {holding: 10603, poll: live, title: Alarm input digital signal}
      alarm_input_low_x:       {holding: 10607, title: Alarm input scale low signal X}
      alarm_input_high_x:      {holding: 10608, title: Alarm input scale high signal X}
      alarm_input_low_y:       {holding: 10609, title: Alarm input scale low value Y}
      alarm_input_high_y:      {holding: 10610, title: Alarm input scale high value Y}
      alarm_input_high_limit:  {holding: 10614, title: Alarm input high limit}
      alarm_input_low_limit:   {holding: 10615, title: Alarm input low limit}
      alarm_input_level:       {holding: 10616, title: Alarm input digital level}
      alarm_input_delay:       {holding: 10617, title: Alarm input delay}

  - title: Screed drying
    defaults: {access: rw, poll: setting, level: expert}
    points:
      screed_running:             {holding: 10512, type: bool, backup: false, title: Screed drying runs}
      screed_longest_power_cut:   {holding: 10514, unit: min, min: 5, max: 3000, default: 30, title: Screed longest power cut}
      screed_ramp_x5_x6:          {holding: 10903, like: zero_is_off, max: 20, default: 5, title: Screed ramp from X5 to X6}
      screed_ramp_x7_x8:          {holding: 10904, like: zero_is_off, max: 20, default: 5, title: Screed ramp from X7 to X8}
      screed_then_heating:        {holding: 10912, type: bool, title: Heating follows screed drying}
      screed_after_power_cut:     {holding: 10913, enum: {0: stop, 1: start}, title: Screed drying after a power cut}
      screed_total_time:          {holding: 10915, unit: h, access: ro, title: Screed total time}
      screed_elapsed_time:        {holding: 10916, unit: h, access: ro, title: Screed elapsed time}
      circuit1_screed_drying:     {holding: 11910, type: bool, title: Circuit 1 dries the screed}
    groups:
      - repeat: {k: 1-8}
        stride: 1
        points:
          screed_point<k>_temperature: {holding: 10920, unit: °C, min: 10, max: 60, default: 25, title: Screed temperature Y<k>}
          screed_point<k>_time:        {holding: 10930, unit: h, min: 0, max: 1200, title: Screed time X<k>}

  - title: Date and time
    defaults: {access: rw, poll: setting}
    points:
      clock:
        holding: 64045
        title: Clock
        format: clock
        fields: [hour, minute, day, month, year]
        min: 2009
        max: 2099
        cases:
          - {when: {auto_summer_time: true}, summer_time: true}
      auto_summer_time: {holding: 10198, type: bool, default: true, level: expert, title: Automatic summer time}

  - title: Communication
    defaults: {access: rw, poll: setting, level: expert, backup: false}
    points:
      modbus_address:  {holding: 38, min: 1, max: 247, default: 1, changes: unit_id, title: Modbus address}
      modbus_baud:     {holding: 39, enum: {9: 9600, 19: 19200, 38: 38400}, default: 38400, changes: baud, title: Modbus baud rate}
      modbus_bias:     {holding: 2049, type: bool, title: RS-485 bias resistors}
      ip_address_mode: {holding: 258, like: raw, title: IP address mode code}
      ip_address:      {holding: 278, like: network, default: 192.168.1.100, title: IP address}
      ip_gateway:      {holding: 282, like: network, default: 192.168.1.1, title: IP gateway}
      ip_netmask:      {holding: 286, like: network, default: 255.255.255.0, title: IP network mask}
      ecl485_address:  {holding: 2048, like: raw, default: 15, title: ECL 485 bus address}

  - title: Controller
    defaults: {poll: once, level: expert}
    points:
      # Another key brings other parameters, and other meanings for the sensors: watch it as closely as them.
      application:         {holding: 2060, pattern: "{0:char}{1}.{2}", poll: live, identity: true, level: everyday, title: Application}
      application_prefix:  {holding: 2060, poll: live, default: 65, title: Application letter code}
      application_type:    {holding: 2061, poll: live, default: 266, title: Application type}
      application_subtype: {holding: 2062, poll: live, default: 1, title: Application subtype}
      application_version: {holding: 2063, format: version, poll: live, identity: true, default: "8.00", title: Application version}
      model:               {holding: 19, pattern: "087H{0}", default: [3040], title: Order code}
      product_code_type:   {holding: 2098, title: Product code type}
      serial_number:       {holding: 36, type: u32, default: 123456789, title: Serial number}
      firmware_version:    {holding: 35, format: version, default: "2.45", title: Firmware version}
      firmware_build:      {holding: 8, default: 12214, title: Firmware build}
      hardware_version:    {holding: 34, pattern: "{0.high:char}.{0.low}", default: [0x4102], title: Hardware version}
      production_year:     {holding: 2099, bits: 8-15, offset: 2000, default: 2025, title: Production year}
      production_week:     {holding: 2099, bits: 0-7, default: 32, title: Production week}
      restart:             {holding: 1, access: command, sends: 170, confirm: restarts the controller, title: Restart}
      clear_log:           {holding: 1, access: command, sends: 2, confirm: erases the controller's log, title: Clear the log}
      blink_display:       {holding: 2097, access: command, unit: s, title: Blink the display (0 stops)}
      language:            {holding: 2050, poll: setting, title: Language code}
      display_brightness:  {holding: 60058, poll: setting, title: Display brightness}
      display_contrast:    {holding: 60059, poll: setting, title: Display contrast}

  - title: Service
    defaults: {poll: demand, level: expert}
    points:
      service_pin:       {holding: 2150, title: Service PIN}
      extension_reset:   {holding: 2151, title: Extension module reset}
      cpu_frequency:     {holding: 60054, title: Processor frequency}
      cpu_frequency_max: {holding: 60055, title: Highest processor frequency}
      remote_dial:       {holding: 60056, title: Remote turn of the dial}
      remote_button:     {holding: 60057, title: Remote push of the dial}
    groups:
      - repeat: {n: 1-4}
        stride: 10
        points:
          extension<n>_serial_number:     {holding: 2100, type: u32, title: Extension <n> serial number}
          extension<n>_firmware_code:     {holding: 2102, title: Extension <n> firmware version code}
          extension<n>_hardware_code:     {holding: 2103, title: Extension <n> hardware version code}
          extension<n>_product_code_type: {holding: 2104, title: Extension <n> product code type}
          extension<n>_product_code:      {holding: 2105, title: Extension <n> product code}
