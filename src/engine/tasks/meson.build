sources += files('fresh_read.c', 'register_read.c', 'task.c')
