unit_tests = ['match', 'pdu', 'rtu', 'serial', 'tcp']
unit_support = files('peer.c')
