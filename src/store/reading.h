// A value with its quality and time.
#pragma once

#include "base/clock.h"
#include "profile/value.h"

enum quality {
    QUALITY_PENDING,
    QUALITY_GOOD,
    QUALITY_STALE,
    QUALITY_FAULT,
    QUALITY_UNSUPPORTED
};
extern const char *const quality_names[];

struct reading {
    enum quality quality;
    const char *unit; // belongs to the device's profile; or NULL
    wall_time time;   // of the last read; 0 if there was none
    struct value value;
};

// Adds `"value": …, "unit": …, "quality": …, "time": …`, without braces so that a face can add members.
// The text is built here because jansson cannot print a number with a given count of decimals.
void reading_add_json_members(const struct reading *reading, struct buffer *json);
