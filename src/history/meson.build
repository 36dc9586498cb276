sources += files('archive.c', 'database.c', 'history.c', 'query.c', 'reader.c', 'recorder.c', 'sampler.c')
