points:
  a: {input: 0, type: f32, order: cdab, unit: V, default: 1.5, typical: [1, 2]}
  b: {input: 2, type: u64, counter: true, fault: [0xFFFFFFFFFFFFFFFF]}
  c: {holding: 0, type: i16, scale: 0.1, offset: -40, min: 5, max: 40, step: 0.5, access: rw, labels: {9: off}}
  d: {holding: 1, bits: 4-5, enum: {0: off, 1: 9600}, default: off, follows: c}
  e: {holding: 2, type: string, count: 2, default: ab, poll: once}
  f: {holding: 4, pattern: "{0.high:char}{1:02}", default: [65, 1]}
  g: {holding: 6, format: clock, fields: [year2, month0, day, hour, minute], access: rw, min: 2009}
  h: {holding: 11, format: hhmm, max: "23:30", default: "06:30", access: rw}
  i: {coil: 0, access: command, sends: 1, read_clears: true, changes: everything}
