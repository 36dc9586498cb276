// Whether a device answers, when to ask a silent one again, and what the log hears of that.
#pragma once

#include "base/allowance.h"
#include "store/device.h"

// Starts zeroed.
struct health {
    enum device_state state;
    mono_time down_at, probe_at, summary_at;
    duration backoff;
    bool said_down;
    unsigned untold; // outages that the log has not heard of
    struct allowance lines;
};

void health_succeed(struct health *health, struct device *device, struct instant now);
// Also sets when to probe next. A probe costs `timeout`.
void health_fail(struct health *health, struct device *device, const char *why, duration timeout,
                 struct instant now);
