unit_tests = ['document', 'encodings', 'read']
unit_support = files('fixture.c')
