templates:
  degrees: &degrees {scale: 0.1, cases: [{when: {f: true}, unit: F, max: 104}]}
  limit: {<<: *degrees, zero_below: 2}
points: {f: {coil: 0}, m: {input: 0, enum: {1: warm}}}
groups:
  - title: <Day>
    repeat: {n: 1-2, day: [mon, tue]}
    stride: 10
    defaults: {access: rw, present: {m: {not: [2, 3]}}}
    points:
      a<n>: {holding: 0, like: degrees, cases: [{unless: {m: any}, writing: {min: 1}, locked: why}]}
      b<n>: {holding: 1, like: [limit], scale: null}
    constraints: [{order: [a<n>, b<n>], gap: 1, drags: a<n>, when: {f: false}}]
    thermostats: {t<n>: {temperature: a<n>, setpoint: b<n>, power: f, mode: m, modes: {heat: warm}}}
