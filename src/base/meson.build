sources += files('arena.c', 'buffer.c', 'clock.c', 'error.c', 'file.c', 'hash.c', 'listen.c', 'log.c', 'memory.c',
  'suggest.c', 'wire.c')
subdir('yaml')
