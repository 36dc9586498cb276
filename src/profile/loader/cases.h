// How a point depends on others.
#pragma once

#include "profile/loader/draft.h"

// Sets `present` and `cases`. All points have their meaning.
void cases_read(struct loader *loader, const struct draft *draft, struct point *point);
