sources += files('channel.c', 'debt.c', 'dial.c', 'echo.c', 'frame.c', 'link.c', 'lookup.c', 'match.c', 'pdu.c', 'quiet.c',
  'rtu.c', 'serial.c', 'serve.c', 'tcp.c', 'wait.c')
