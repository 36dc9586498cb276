unit_tests = ['plan', 'schedule', 'learning', 'dependencies', 'clearing', 'scenarios', 'writing', 'write_rules', 'night']
unit_support = files('rig.c')
