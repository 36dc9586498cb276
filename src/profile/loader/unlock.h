// The secret code that some writes need.
#pragma once

#include "profile/loader/loader.h"

// `node` may be NULL; then no point may need an unlock.
void unlock_read(struct loader *loader, const struct node *node);
