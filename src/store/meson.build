sources += files('device.c', 'feed.c', 'reading.c', 'store.c')
