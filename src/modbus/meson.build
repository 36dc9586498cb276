sources += files('frame.c', 'pdu.c', 'serve.c')
