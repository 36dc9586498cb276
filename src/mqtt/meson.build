sources += files('announcement.c', 'classes.c', 'client.c', 'commands.c', 'dial.c', 'entities.c', 'library.c',
  'mirror.c', 'mqtt.c', 'publisher.c', 'sweep.c', 'thermostat.c', 'topics.c', 'views.c')
