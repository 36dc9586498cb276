unit_tests = ['plan', 'schedule', 'learning', 'dependencies', 'writing', 'night']
unit_support = files('rig.c')
