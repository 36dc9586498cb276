// How a point is read and written.
#pragma once

#include "profile/loader/draft.h"

// Sets `access` and the keys for reading, and checks that the protocol can reach the point, which has its
// place.
void access_read(struct loader *loader, struct draft *draft, struct point *point);
// Sets the keys for writing. The point has its meaning too.
void access_read_write_keys(struct loader *loader, struct draft *draft, struct point *point);
