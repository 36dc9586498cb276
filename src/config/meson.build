sources += files('address.c', 'buses.c', 'config.c', 'devices.c', 'history_section.c', 'http_section.c',
  'line_choice.c', 'loading.c', 'mqtt_section.c', 'points.c', 'proxy_section.c', 'secret.c', 'site.c', 'unlock_code.c')
