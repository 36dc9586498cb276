unit_tests = ['sampler', 'recording', 'file', 'queries']
unit_support = files('rig.c')
