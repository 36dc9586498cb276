unit_tests = ['text']
