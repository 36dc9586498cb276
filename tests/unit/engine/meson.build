unit_tests = ['plan', 'schedule', 'learning', 'dependencies', 'clearing', 'scenarios', 'writing', 'night']
unit_support = files('rig.c')
