sources += files('profile.c')
sources += files('calendar.c', 'codec.c', 'value.c')
subdir('codec')
subdir('loader')
