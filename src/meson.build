# Each folder uses only those listed before it; docs/architecture.md has the picture.
sources = []
foreach folder : ['base', 'modbus', 'profile', 'store', 'config', 'history', 'engine', 'proxy', 'mqtt', 'http']
  subdir(folder)
endforeach

includes = include_directories('.')
modgate = declare_dependency(
  link_with: static_library('modgate', sources, dependencies: libraries, include_directories: includes),
  dependencies: libraries,
  include_directories: includes,
)

subdir('modgated')
subdir('modgatectl')
subdir('modgate-sim')
