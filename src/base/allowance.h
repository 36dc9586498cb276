// Permits a burst of events, and then one for each `refill` that passes.
#pragma once

#include "base/clock.h"

// Starts zeroed, and full.
struct allowance {
    mono_time full_at;
};

// How long until another event is permitted; 0 if it is now.
static inline duration allowance_wait(const struct allowance *allowance, unsigned burst, duration refill,
                                      mono_time now) {
    return time_max(0, allowance->full_at - now - ((duration)burst - 1) * refill);
}

// Uses one event, if it is permitted.
static inline bool allowance_take(struct allowance *allowance, unsigned burst, duration refill,
                                  mono_time now) {
    if (allowance_wait(allowance, burst, refill, now) > 0) {
        return false;
    }
    allowance->full_at = time_max(allowance->full_at, now) + refill;
    return true;
}
