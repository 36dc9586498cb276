if not get_option('fuzz')
  subdir_done()
endif

foreach name : ['body', 'config', 'profile', 'reply', 'request']
  executable('fuzz_' + name, 'fuzz_' + name + '.c', dependencies: modgate, link_args: '-fsanitize=fuzzer')
endforeach
