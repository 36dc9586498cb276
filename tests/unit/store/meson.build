unit_tests = ['feed']
