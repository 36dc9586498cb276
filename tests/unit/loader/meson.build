unit_tests = ['device', 'files', 'groups', 'mistakes', 'points', 'relations', 'shipped']
unit_support = files('support.c')
