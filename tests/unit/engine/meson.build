unit_tests = ['plan', 'schedule', 'learning', 'writing', 'night']
unit_support = files('rig.c')
