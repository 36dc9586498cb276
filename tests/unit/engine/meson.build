unit_tests = ['plan', 'schedule', 'learning', 'writing']
unit_support = files('rig.c')
