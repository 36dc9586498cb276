// Formats: times, clocks, versions, addresses and patterns.
#pragma once

#include "profile/loader/draft.h"

// Sets the format, its fields or pattern, and the count of registers that it needs.
void format_read(struct loader *loader, struct draft *draft, struct point *point);
