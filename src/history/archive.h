// What is written to the history's file, and what is dropped from it.
#pragma once

#include "history/database.h"
#include "store/device.h"

struct entry {
    struct device *device; // retained
    uint32_t point;        // NO_POINT ends all series under the device's name
    epoch_ms time;
    double value; // NAN for a gap
    const char *unit;
};

// Starts a gap in every series where the last recording stopped, however it stopped.
void archive_end(struct database *database);
// Commits all that happened after `since` and up to `until`, in the order given.
void archive_append(struct database *database, const struct entry *entries, size_t count, epoch_ms since,
                    epoch_ms until);

// These two commit a bounded share of the work, and are true if some may remain.
bool archive_drop_older(struct database *database, epoch_ms cutoff, epoch_ms now);
bool archive_shrink(struct database *database, uint64_t max_size, epoch_ms now);
uint64_t archive_size(struct database *database);
