sources += files('document.c', 'mapping.c', 'node.c', 'problems.c', 'read.c', 'source.c')
