// The `http` section.
#pragma once

#include "config/loading.h"

extern const char *const http_section_keys[];
extern const char *const http_tls_keys[];

// `section` may be NULL: HTTP is always on.
void http_section_read(struct loading *loading, const struct node *section);
