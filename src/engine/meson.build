sources += files('bus.c', 'engine.c', 'forecast.c', 'job.c', 'meter.c', 'station.c', 'tap.c', 'worker.c')
foreach folder : ['poll', 'scan', 'tasks', 'trace', 'write']
  subdir(folder)
endforeach
