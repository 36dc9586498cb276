x-all: &all {bus: a, writable: true}
buses:
  a: {serial: tty, timeout: 500 ms, retries: 1, echo: no, rs485: yes, rts: up}
  b: {tcp: "[::1]:502", connect_delay: 1s}
  c: {rtu_over_tcp: "localhost:4001"}
devices:
  d: {<<: *all, profile: ccm-43, unit_id: 0x3, unlock: {serial_number: 0123, password: "5678"}}
  e: {profile: nlii, bus: b, any_unit_id: true, baud: 9600, parity: Even, stop_bits: 1,
      points: {"*": once, "*temp*": 10s}, writable: ["*"]}
  f: {<<: [*all], profile: volcano-ec, interval: 0, clock_sync: on, write_budget: {burst: 3, refill: 1m}}
modbus_server: {units: {1: d}}
mqtt: {dead_band: {"e/*": 0.5}}
