sources += files(
  'api/buses.c',
  'api/devices.c',
  'api/errand.c',
  'api/events.c',
  'api/lookup.c',
  'api/metrics.c',
  'api/moment.c',
  'api/point_json.c',
  'api/profiles.c',
  'api/trends.c',
  'api/writes.c',
  'body.c',
  'call.c',
  'clients.c',
  'files.c',
  'guard.c',
  'intake.c',
  'json.c',
  'listener.c',
  'problem.c',
  'routes.c',
  'server.c',
  'stream.c',
  'token.c',
  'waiting.c',
)

# Compiled into the daemon. web/NAME is served as /NAME, and web/index.html as /.
embedded = files(
  'openapi.json',
)

sources += custom_target('embedded.c',
  input: embedded,
  output: 'embedded.c',
  command: [find_program('embed.py'), '@OUTPUT@', '@INPUT@'],
)
