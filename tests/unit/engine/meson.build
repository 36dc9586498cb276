unit_tests = ['plan', 'schedule', 'learning', 'dependencies', 'clearing', 'writing', 'night']
unit_support = files('rig.c')
