// A device's `points` and `writable`: how often each point is read, and whether it may be written.
#pragma once

#include "config/loading.h"

// The tables made so far, for devices with the same profile and settings to share. Starts zeroed.
struct point_tables {
    struct point_table *newest;
    size_t point_count;
};

// Sets `device->points` from its profile, its intervals and its map, and returns their fingerprint.
// They stay NULL past a limit.
uint64_t point_table_read(struct loading *loading, struct point_tables *tables, const struct node *map,
                          struct device_config *device);
