title: Protronix NLII air-quality sensor
line: {baud: 19200, parity: even, stop_bits: 1, bauds: [4800, 9600, 19200, 38400, 56000], framings: [8E1, 8N1]}
unit_id: 1
unit_ids: [1-247]

# Addresses such as 0x7530 (30000) and 0x9C40 (40000) go on the wire as they stand.
protocol:
  functions: [1, 3, 4, 5, 6, 15, 16, 0x42, 0x43]
  max_read: 13
  max_read_bits: 184
  max_write: 11
  read_gaps: false
  silence: 4ms
  traffic_timeout: traffic_timeout
  scattered_reads:
    - {function: 0x43, table: input, max: 13, count_bytes: 1, address_bytes: 1, base: 0x7530, exception_function: 0xC2}
    - {function: 0x42, table: input, max: 6, count_bytes: 2, address_bytes: 2, echoes_addresses: true}

signature:
  match: {sensor_ok: any, modbus_baud: [4800, 9600, 19200, 38400, 56000]}
  model: model

templates:
  # A measurement with no validity bit of its own.
  measured: {cases: [{when: {sensor_ok: false}, faulty: true}]}
  dust: {like: measured, scale: 0.1, unit: μg/m³, present: {model: nlii_dust}}
  setting:
    access: rw
    poll: setting
    level: expert
    volatile: true
    after_write: The setting is not yet saved, and is lost at power-off; write save_configuration to keep it.
  relay_setting:
    like: setting
    cases: [{when: {relays_settable: false}, exception: 2, wrong_state: this sensor does not offer relay settings}]
  led_setting:
    like: setting
    cases: [{when: {leds_settable: false}, exception: 2, wrong_state: this sensor does not offer LED settings}]
  led: {like: led_setting, backup: false, cases: [{unless: {led_mode: direct}, absent: true}]}
  output_setting:
    like: setting
    cases: [{when: {outputs_settable: false}, exception: 2, wrong_state: this sensor does not offer output settings}]
  output_mode: {enum: {0: measurement, 1: manual, 2: pid}}
  source:
    enum: {0x7531: co2, 0x7532: humidity, 0x7533: room_temperature, 0x7534: eco2, 0x7535: differential_pressure,
           0x7536: illuminance, 0x7537: people_count, 0x753A: voc, 0x753B: smoke, 0x753C: pm1, 0x753D: pm2_5,
           0x753E: pm4, 0x753F: pm10, 0x7540: radon, 0x7541: refrigerant, 0x7542: refrigerant_resistance,
           0x7543: tvoc, 0x7544: nox, 0x7545: output1_voltage, 0x7546: output2_voltage, 0x7547: refrigerant_lfl,
           39999: none}
  register_units: {description: "In the measurement's register units, such as ppm, ‰ or tenths of a degree."}
  # Reading one of these coils clears it.
  button: {access: command, sends: 1, read_clears: true}

groups:
  - title: Measurements
    defaults: {level: main}
    points:
      co2:
        {input: 0x7531, unit: ppm, class: carbon_dioxide, typical: [550, 950], title: CO₂,
         cases: [{when: {co2_valid: false}, faulty: true}],
         present: {model: [nlii_co2, nlii_co2_5, nlii_co2_rh, nlii_co2_rh_5, nlii_co2_rh_t, nlii_co2_rh_t_5,
                           nlii_co2_t, aqs_co2_f, nlii_co2_tvoc, nlii_co2_tvoc_5]}}
      humidity:
        {input: 0x7532, scale: 0.1, unit: "%", class: humidity, typical: [38, 48], title: Relative humidity,
         cases: [{when: {humidity_valid: false}, faulty: true}],
         present: {model: [nlii_co2_rh, nlii_co2_rh_5, nlii_co2_rh_t, nlii_co2_rh_t_5, nlii_ivoc_rh, nlii_ivoc_rh_t,
                           nlii_rh, nlii_rh_t, nlii_voc2_rh_t, nlii_smoke_rh_t, nlii_tvoc_rh, nlii_tvoc_rh_t,
                           nlii_nox_rh_t]}}
      room_temperature:  # signed by inference; the manual says unsigned
        {input: 0x7533, type: i16, scale: 0.1, unit: °C, typical: [21, 23], title: Room temperature,
         cases: [{when: {temperature_valid: false}, faulty: true}],
         present: {model: [nlii_co2_rh_t, nlii_co2_rh_t_5, nlii_ivoc_rh_t, nlii_rh_t, nlii_voc2_rh_t,
                           nlii_smoke_rh_t, nlii_co2_t, nlii_ivoc_t, nlii_tvoc_rh_t, nlii_nox_rh_t]}}
      eco2:
        {input: 0x7534, unit: ppm, typical: [500, 900], title: VOC as CO₂ equivalent,
         cases: [{when: {co2_valid: false}, faulty: true}],
         present: {model: [nlii_ivoc, nlii_ivoc_rh, nlii_ivoc_rh_t, nlii_ivoc_t, nlii_tvoc, nlii_tvoc_rh,
                           nlii_tvoc_rh_t, nlii_co2_tvoc, nlii_co2_tvoc_5]}}
      differential_pressure:
        {input: 0x7535, like: measured, unit: Pa, typical: [40, 60], title: Differential pressure,
         present: {model: il_dps}}
      illuminance:
        {input: 0x7536, like: measured, unit: lx, typical: [300, 500], title: Illuminance, present: {model: il_als}}
      people_count:
        {input: 0x7537, like: measured, type: i16, typical: [0, 12], title: People present, present: {model: il_pc1}}
      voc:
        {input: 0x753A, like: measured, unit: ppb, class: volatile_organic_compounds_parts, typical: [80, 250],
         title: VOC, present: {model: nlii_voc2_rh_t}}
      smoke:
        {input: 0x753B, like: measured, unit: ppb, typical: [0, 40], title: Cigarette smoke,
         present: {model: nlii_smoke_rh_t}}
      pm1:   {input: 0x753C, like: dust, class: pm1, typical: [2, 5], title: PM1}
      pm2_5: {input: 0x753D, like: dust, class: pm25, typical: [5, 9], title: PM2.5}
      pm4:   {input: 0x753E, like: dust, typical: [9, 12], title: PM4}
      pm10:  {input: 0x753F, like: dust, class: pm10, typical: [12, 18], title: PM10}
      radon:
        {input: 0x7540, like: measured, unit: Bq/m³, typical: [30, 90], title: Radon, present: {model: ads_rn3}}
      refrigerant:
        {input: 0x7541, like: measured, unit: ppm, typical: [0, 20], title: Refrigerant, present: {model: il_rg}}
      refrigerant_resistance:
        {input: 0x7542, like: measured, unit: Ω, level: expert, typical: [20000, 24000],
         title: Refrigerant sensor resistance, present: {model: il_rg}}
      tvoc:
        {input: 0x7543, like: measured, unit: μg/m³, class: volatile_organic_compounds, typical: [150, 450],
         title: Total VOC, present: {model: [nlii_tvoc, nlii_tvoc_rh, nlii_tvoc_rh_t, nlii_co2_tvoc, nlii_co2_tvoc_5]}}
      nox:
        {input: 0x7544, like: measured, class: aqi, typical: [10, 40], title: Nitrogen oxides index (0-500),
         present: {model: [nlii_nox, nlii_nox_rh_t, nlii_nox_d]}}
      refrigerant_lfl:
        {input: 0x7547, like: measured, scale: 0.1, unit: "%", typical: [0, 0.5],
         title: Refrigerant against its lower flammability limit, present: {model: [nl_rg2_r32, nl_rg2_r290]}}

  - title: Status
    points:
      sensor_ok:         {input: 0x7530, bits: 0, default: true, title: Sensor works}
      relay1_closed:     {input: 0x7530, bits: 1, title: Relay 1 closed}
      relay2_closed:     {input: 0x7530, bits: 2, title: Relay 2 closed}
      co2_valid:         {input: 0x7530, bits: 3, level: expert, default: true, title: CO₂ reading valid}
      humidity_valid:    {input: 0x7530, bits: 4, level: expert, default: true, title: Humidity reading valid}
      temperature_valid: {input: 0x7530, bits: 5, level: expert, default: true, title: Temperature reading valid}
      output1_active_mode:
        {input: 0x7530, bits: 12-13, like: output_mode, level: expert, follows: output1_mode,
         title: Output 1 mode in force}
      output2_active_mode:
        {input: 0x7530, bits: 14-15, like: output_mode, level: expert, follows: output2_mode,
         title: Output 2 mode in force}
      output1_voltage:   {input: 0x7545, scale: 0.001, unit: V, typical: [2.7, 4.7], title: Output 1 voltage}
      output2_voltage:   {input: 0x7546, scale: 0.001, unit: V, typical: [3.8, 4.8], title: Output 2 voltage}

  - title: Relay <n>
    repeat: {n: 1-2}
    stride: 3
    points:
      relay<n>_source: {holding: 0x9C42, like: [relay_setting, source], default: co2, title: Relay <n> measurement}
      relay<n>_mode:
        {holding: 0x9C43, like: relay_setting, enum: {0: open, 1: closed, 2: selector, 3: threshold},
         confirm: can force the relay, default: selector, title: Relay <n> mode,
         description: Every code above 3 also means threshold.}
      relay<n>_threshold:
        {holding: 0x9C44, like: [relay_setting, register_units], default: 1000, title: Relay <n> threshold}

  - title: LEDs
    points:
      led_source:     {holding: 0x9C48, like: [led_setting, source], default: none, title: LED measurement}
      led_mode:
        {holding: 0x9C49, like: led_setting, enum: {0: direct, 1: jumpers, 2: thresholds}, default: jumpers,
         title: LED mode, description: Every code above 2 also means jumpers.}
      led_threshold1: {holding: 0x9C4A, like: [led_setting, register_units], default: 333, title: Lower LED threshold}
      led_threshold2: {holding: 0x9C4B, like: [led_setting, register_units], default: 666, title: Upper LED threshold}
      led_white:      {holding: 0x9C4A, bits: 0, like: led, title: White LED}
      led_green:      {holding: 0x9C4A, bits: 1, like: led, title: Green LED}
      led_orange:     {holding: 0x9C4A, bits: 2, like: led, title: Orange LED}
    constraints:
      - {order: [led_threshold1, led_threshold2], strict: true}

  - title: Calibration
    points:
      auto_calibration:
        {coil: 5, like: setting, default: true, title: Automatic calibration,
         cases: [{when: {auto_calibration_settable: false}, exception: 2,
                  wrong_state: this sensor does not offer a switch for automatic calibration}]}
      manual_calibration:
        {coil: 6, like: setting, confirm: takes the present air for 400 ppm, title: Calibration at 400 ppm,
         cases: [{when: {manual_calibration_settable: false}, exception: 2,
                  wrong_state: this sensor does not offer manual calibration}]}
    groups:
      - repeat: {n: 1-2}
        stride: 2
        defaults: {backup: false}  # they belong to one sensing element
        points:
          calibration<n>_actual:
            {holding: 0x9C4C, like: [setting, register_units], title: Calibration point <n> true value}
          calibration<n>_measured:
            {holding: 0x9C4D, like: [setting, register_units], title: Calibration point <n> measured value}

  - title: Analogue output <n>
    repeat: {n: 1-2}
    stride: 4
    points:
      output<n>_mode:
        {holding: 0x9C50, like: [output_setting, output_mode], confirm: can force the output, title: Output <n> mode}
      output<n>_manual_voltage:
        {holding: 0x9C51, like: output_setting, scale: 0.001, unit: V, min: 0, max: 10, backup: false,
         title: Output <n> voltage in manual mode}
      output<n>_setpoint:
        {holding: 0x9C52, like: [output_setting, register_units], title: Output <n> PID set-point}
      output<n>_fallback_setpoint:
        {holding: 0x9C53, like: [output_setting, register_units], title: Output <n> PID set-point without traffic}

  - title: PID control
    points:
      pid_proportional: {holding: 0x9C58, like: output_setting, scale: 0.001, default: 0.1, title: Proportional gain}
      pid_integral:     {holding: 0x9C59, like: output_setting, scale: 0.001, default: 0.1, title: Integral gain}
      pid_derivative:   {holding: 0x9C5A, like: output_setting, scale: 0.001, title: Derivative gain}
      traffic_timeout:
        {holding: 0x9C5B, like: output_setting, unit: s, default: 900, title: Silence before the outputs fall back}

  - title: System
    points:
      model:
        input: 0x7538
        poll: once
        read_alone: true
        identity: true
        default: nlii_co2_rh_t
        title: Model
        enum: {0x01: nlii_co2,        0x02: nlii_co2_5,      0x03: nlii_co2_rh,     0x04: nlii_co2_rh_5,
               0x05: nlii_co2_rh_t,   0x06: nlii_co2_rh_t_5, 0x07: nlii_ivoc,       0x08: nlii_ivoc_rh,
               0x09: nlii_ivoc_rh_t,  0x0A: nlii_rh,         0x0B: nlii_rh_t,       0x0C: il_dps,
               0x0D: il_als,          0x0E: il_pc1,          0x0F: nlii_voc2_rh_t,  0x10: nlii_smoke_rh_t,
               0x11: nlii_dust,       0x12: ads_rn3,         0x13: nlii_co2_t,      0x14: nlii_ivoc_t,
               0x16: il_rg,           0x17: aqs_co2_f,       0x18: nlii_tvoc,       0x19: nlii_tvoc_rh,
               0x1A: nlii_tvoc_rh_t,  0x1B: nlii_co2_tvoc,   0x1C: nlii_co2_tvoc_5, 0x1D: nlii_nox,
               0x1E: nlii_nox_rh_t,   0x1F: nlii_nox_d,      0x20: nl_rg2_r32,      0x21: nl_rg2_r290}
      modbus_address: {holding: 0x9C40, like: setting, min: 1, max: 247, changes: unit_id, default: 1, title: Modbus address}
      modbus_baud:
        {holding: 0x9C41, like: setting, enum: {4800: 4800, 9600: 9600, 19200: 19200, 38400: 38400, 56000: 56000},
         changes: baud, default: 19200, title: Baud rate}
      modbus_parity:  {coil: 0, like: setting, enum: {0: even, 1: none}, changes: parity, title: Parity}
      modbus_stop_bits:
        {coil: 1, like: setting, enum: {0: 1, 1: none}, changes: stop_bits, title: Stop bits,
         cases: [{writing: none, invalid: no serial port can talk without a stop bit}]}
      save_configuration: {coil: 2, like: button, title: Save the settings}
      factory_reset:      {coil: 3, like: button, changes: everything, level: expert, title: Restore factory settings}
      reset_people_count: {coil: 4, like: button, volatile: true, present: {model: il_pc1}, title: Reset the people count}

  - title: Services
    defaults: {poll: once, level: expert, default: true}
    points:
      relays_settable:             {input: 0x7539, bits: 0, title: Relays can be set}
      leds_settable:               {input: 0x7539, bits: 1, title: LEDs can be set}
      outputs_settable:            {input: 0x7539, bits: 2, title: Analogue outputs can be set}
      auto_calibration_settable:   {input: 0x7539, bits: 3, title: Automatic calibration can be switched}
      manual_calibration_settable: {input: 0x7539, bits: 4, title: Manual calibration can be started}
