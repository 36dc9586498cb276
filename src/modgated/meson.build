modgated = executable('modgated', 'main.c', 'service.c', 'supervisor.c', dependencies: modgate, install: true)
