// "Did you mean …?"
#pragma once

#include <stddef.h>

// Start as `{.typed = word}`, offer each candidate, then read `best`: NULL if none is close.
struct suggestion {
    const char *typed;
    const char *best;
    size_t distance;
};

void suggestion_offer(struct suggestion *suggestion, const char *candidate);
