// From the points that are wanted to the plan that fetches what is still missing of them.
#pragma once

#include "engine/poll/mirror.h"

struct wanted {
    uint32_t *points;
    size_t count;
    uint64_t since; // values from this reply and before do not count
    bool thorough;  // points on trial are read too
};

// The plan is empty once each point is current, or cannot be had for now.
void needs_plan(struct mirror *mirror, const struct wanted *wanted, struct plan *plan);
