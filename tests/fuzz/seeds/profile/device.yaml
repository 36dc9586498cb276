line: {baud: 9600, parity: even, bauds: [9600], framings: [8E1, 8N2]}
unit_ids: [1-247]
signature: {match: {a: {min: 1, max: 9}}, model: a}
protocol:
  functions: [1-6, 16, 0x43]
  address_offset: -1
  silence: 4 ms
  traffic_timeout: a
  exceptions: {0x21: stopped}
  fixed_reads: [{input: [1, 3]}]
  scattered_reads: [{function: 0x43, table: input, max: 13, base: 1}]
unlock: {holding: 9, code: [pin, serial], identity: serial, open_when: {a: 1}, time_left: a}
points: {a: {holding: 1, access: rw, needs_unlock: true}}
