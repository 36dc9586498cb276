// Drafts become points.
#pragma once

#include "profile/loader/expand.h"

// Sets `points` and `by_name`. The protocol has been read.
void points_read(struct loader *loader, const struct expansion *expansion);
