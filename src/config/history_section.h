// The `history` section.
#pragma once

#include "config/loading.h"

extern const char *const history_section_keys[];

void history_section_read(struct loading *loading, const struct node *section);
