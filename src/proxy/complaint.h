// A warning that clients can cause at will, and that must not fill the log.
#pragma once

#include "base/clock.h"
#include "base/memory.h"

struct complaint {
    mono_time paid_off_at; // when the lines so far no longer count against the next
    unsigned long withheld;
};

PRINTF_LIKE(2) void complaint_log(struct complaint *complaint, const char *format, ...);
