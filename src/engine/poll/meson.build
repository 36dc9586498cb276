sources += files('health.c', 'holes.c', 'mirror.c', 'needs.c', 'plan.c', 'schedule.c', 'sweep.c', 'terms.c',
  'unit.c', 'urgency.c')
