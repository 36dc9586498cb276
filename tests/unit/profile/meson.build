unit_tests = []
unit_tests += ['value', 'numbers', 'formats', 'calendar']
