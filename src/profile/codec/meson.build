sources += files('advice.c', 'bits.c', 'date.c', 'daytime.c', 'exact.c', 'integer.c', 'real.c', 'text.c')
