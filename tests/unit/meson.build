cmocka = dependency('cmocka', required: get_option('tests'))
if not cmocka.found()
  subdir_done()
endif

# Each folder sets `unit_tests`, its programs, and may set `unit_support`, sources that they share.
foreach folder : ['base', 'yaml', 'modbus', 'profile', 'loader', 'store', 'config', 'history', 'engine']
  unit_tests = []
  unit_support = []
  subdir(folder)
  foreach name : unit_tests
    program = executable('@0@-@1@'.format(folder, name), folder / 'test_' + name + '.c', unit_support,
      dependencies: [modgate, cmocka],
      c_args: '-DSOURCE_ROOT="@0@"'.format(meson.project_source_root()),
      build_by_default: get_option('tests').enabled(),
    )
    test(name, program, suite: folder, timeout: 600)
  endforeach
endforeach
