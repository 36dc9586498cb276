# The benchmark's devices and baselines. They share no code with modgate, and only scripts/bench builds them.
bench_tools = []
foreach name : ['wire', 'farm', 'loop', 'fixed-reply']
  bench_tools += executable(name, 'tools' / name.underscorify() + '.c', dependencies: libraries,
    build_by_default: false)
endforeach
alias_target('bench-tools', bench_tools)
