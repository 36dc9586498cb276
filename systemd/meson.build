configure_file(
  input: 'modgate.service.in',
  output: 'modgate.service',
  configuration: {'bindir': prefix / get_option('bindir')},
  install_dir: get_option('unit_dir'),
)
install_data('modgate.socket', install_dir: get_option('unit_dir'))
install_data('modgate.sysusers', rename: 'modgate.conf', install_dir: 'lib/sysusers.d')
