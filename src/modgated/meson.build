modgated = executable('modgated', 'main.c', 'request.c', 'service.c', 'supervisor.c', dependencies: modgate, install: true)
