// A question about one point's past, and its answer.
#pragma once

#include "base/error.h"
#include "profile/profile.h"

enum {
    HISTORY_SAMPLE_LIMIT = 10000,
    HISTORY_QUERY_LIMIT = 32, // waiting at one time
};

// Holds from its time until the next sample's. The numbers are NAN in a gap.
struct history_sample {
    wall_time time;
    double mean, min, max; // the mean is weighted by time
    const char *unit;      // or NULL
};

enum history_outcome {
    HISTORY_OK,
    HISTORY_OFF,
    HISTORY_TOO_MANY_SAMPLES,
    HISTORY_UNAVAILABLE,
};

struct history_query {
    const char *device, *point;
    // The answer starts with the value in force at `from`, or else with the first that is known, and leaves
    // out `to`. Times count in whole milliseconds. The answer lowers `to` to the end of the record.
    wall_time from, to;
    // 0 asks for each change. If those are too many, the answer sets a step that fits.
    duration step;

    // Called exactly once, on any thread, perhaps before history_submit() returns. It must not block.
    void (*done)(struct history_query *query);
    void *context;

    enum history_outcome outcome;
    struct error detail; // the cause and the fix
    struct history_sample *samples;
    size_t sample_count;

    struct arena arena;         // the texts
    struct history_query *next; // the history's
};

struct history_query *history_query_create(const char *device, const char *point);
void history_query_destroy(struct history_query *query);
// Whether the point's values can be charted: numbers, booleans, enums and times of day.
bool history_can_record(const struct point *point);
