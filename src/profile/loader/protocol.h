// The device's limits, timing and vendor functions.
#pragma once

#include "profile/loader/loader.h"

// All but `traffic_timeout`, which needs the points. `node` may be NULL.
void protocol_read(struct loader *loader, const struct node *node);
