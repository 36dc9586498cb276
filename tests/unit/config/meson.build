unit_tests = ['buses', 'devices', 'points', 'sections', 'secrets', 'fingerprints', 'schema']
unit_support = files('fixture.c')
