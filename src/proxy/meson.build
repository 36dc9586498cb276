sources += files('call.c', 'client.c', 'complaint.c', 'listener.c', 'proxy.c')
