project('modgate', 'c',
  version: '0.1.0',
  license: 'MIT',
  meson_version: '>= 1.0.0',
  default_options: ['c_std=c11', 'warning_level=2', 'buildtype=debugoptimized'],
)

cc = meson.get_compiler('c')
prefix = get_option('prefix')
data_dir = prefix / get_option('datadir') / 'modgate'
config_dir = prefix / get_option('sysconfdir') / 'modgate'

add_project_arguments(
  '-D_GNU_SOURCE',
  '-DMODGATE_VERSION="@0@"'.format(meson.project_version()),
  '-DMODGATE_PROFILE_DIR="@0@"'.format(data_dir / 'profiles'),
  '-DMODGATE_CONFIG_FILE="@0@"'.format(config_dir / 'modgate.yaml'),
  cc.get_supported_arguments('-Wshadow', '-Wvla', '-Wformat=2', '-Wundef', '-Wstrict-prototypes',
    '-Wmissing-prototypes', '-Wwrite-strings'),
  language: 'c',
)

libraries = [
  cc.find_library('m', required: false),
  dependency('threads'),
  dependency('libmodbus'),
  dependency('yaml-0.1'),
  dependency('libmicrohttpd'),
  dependency('libsystemd'),
  dependency('jansson'),
  dependency('dl'),
  dependency('libmosquitto').partial_dependency(compile_args: true), # loaded on demand
  dependency('sqlite3'),
]

subdir('src')
subdir('tests/unit')
subdir('tests/fuzz')
subdir('bench')
subdir('man')
subdir('systemd')

install_subdir('profiles', install_dir: data_dir)
install_subdir('etc/schemas', install_dir: data_dir)
install_data('etc/prometheus/alerts.yml', install_dir: data_dir / 'prometheus')
install_subdir('completions', install_dir: get_option('datadir') / 'bash-completion')
install_emptydir(config_dir / 'profiles')
meson.add_install_script('scripts/install-config', files('etc/modgate.yaml'), config_dir, data_dir)
