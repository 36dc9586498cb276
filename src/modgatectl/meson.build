executable('modgatectl',
  'arguments.c', 'client.c', 'commands.c', 'discovery.c', 'events.c', 'failure.c', 'json.c', 'main.c', 'points.c',
  'table.c', 'target.c', 'terminal.c',
  'commands/get.c',
  'commands/status.c',
  dependencies: [modgate, dependency('libcurl')],
  install: true,
)
