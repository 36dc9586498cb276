// Keeps a device's clock near the host's, through jobs like anyone else's.
#pragma once

#include "base/allowance.h"
#include "engine/job.h"

struct clock_sync {
    struct device *device;
    uint32_t point;
    mono_time due;
    bool busy, must_set;
    struct job *finished; // until its outcome has been looked at
    struct allowance small_corrections;
};

void clock_sync_init(struct clock_sync *sync, struct device *device, bool wanted);
void clock_sync_release(struct clock_sync *sync);
// The job to run now, or NULL; lowers `wake` to when there may be one. The host's clock is trusted only while
// `is_synchronised` says so.
struct job *clock_sync_next(struct clock_sync *sync, struct instant now, bool (*is_synchronised)(void),
                            mono_time *wake);
