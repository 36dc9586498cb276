sources += files('profile.c')
subdir('loader')
