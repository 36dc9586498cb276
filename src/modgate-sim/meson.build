executable('modgate-sim',
  'bus.c', 'cast.c', 'lock.c', 'main.c', 'motion.c', 'peer.c', 'port.c', 'reads.c', 'server.c', 'setup.c',
  'unit.c', 'writes.c',
  dependencies: modgate,
  install: true,
)
