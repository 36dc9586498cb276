// The keys of a point that only the simulator uses.
#pragma once

#include "profile/loader/draft.h"

// Sets `default`, `typical` and `follows`. All points have their meaning.
void simulation_read(struct loader *loader, struct draft *draft, struct point *point);
