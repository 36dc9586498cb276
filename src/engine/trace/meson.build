sources += files('meaning.c', 'tracer.c')
