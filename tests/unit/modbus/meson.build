unit_tests = ['debt', 'driver', 'match', 'pdu', 'rtu', 'serial', 'tcp']
unit_support = files('peer.c')
