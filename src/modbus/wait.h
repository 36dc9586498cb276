// Waiting for a descriptor until a moment on the monotonic clock.
#pragma once

#include "base/clock.h"

struct readiness {
    bool ready; // also after an error or a hang-up
    bool woken;
};

// Until `fd` has one of poll's `events`, `wake_fd` is readable, or `until` (or NEVER) has come. Either
// descriptor may be -1. It looks once even if the time has passed.
struct readiness wait_until(int fd, short events, int wake_fd, mono_time until);
