sources += files('checks.c', 'clock_sync.c', 'course.c', 'delivery.c', 'frames.c', 'ledger.c', 'permit.c',
  'relocation.c', 'unlock.c', 'write.c')
