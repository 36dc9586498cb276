title: Heater
line: {baud: 19200, parity: even, stop_bits: 1}
unit_id: 1
points:
  setpoint: {holding: 0, scale: 0.1, unit: °C, access: rw, min: 5, max: 40, default: 20, volatile: true}
