// Where a point lies and how its registers are laid out.
#pragma once

#include "profile/loader/draft.h"

// Sets table, address, count, bits, type, order and format, with its fields or pattern.
void place_read(struct loader *loader, struct draft *draft, struct point *point);
