// One go at a set of points: their reads, then whatever failures and dependencies make necessary.
#pragma once

#include "engine/poll/needs.h"

// Starts zeroed, but for `wanted.thorough`.
struct sweep {
    struct wanted wanted;
    size_t capacity;
    struct plan whole; // kept from one sweep to the next
    struct plan rest;
    uint64_t whole_version, version; // the mirror's, when `whole` and the plan in use were made
    bool in_rest;
    size_t at, passes, reads;
};

void sweep_clear(struct sweep *sweep);
void sweep_add(struct sweep *sweep, uint32_t point);
void sweep_begin(struct sweep *sweep, struct mirror *mirror);
// The read to send next; NULL when the sweep is over.
const struct read *sweep_peek(struct sweep *sweep, struct mirror *mirror);
// That read has been sent.
void sweep_advance(struct sweep *sweep);
// Whether the sweep has found the point's value, or that the unit lacks it.
bool sweep_got(const struct sweep *sweep, const struct mirror *mirror, uint32_t point);
void sweep_release(struct sweep *sweep);
