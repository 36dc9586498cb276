// What a point's registers mean.
#pragma once

#include "profile/loader/draft.h"

// Sets its words for people, its labels and its view. The point has its place and its access.
void meaning_read(struct loader *loader, struct draft *draft, struct point *point);
