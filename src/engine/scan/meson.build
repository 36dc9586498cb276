sources += files('catalogue.c', 'dialogue.c', 'finding.c', 'identify.c', 'order.c', 'scan.c', 'survey.c')
