// Makes a query's samples from a series of changes. Pure.
#pragma once

#include "history/query.h"

struct sampler {
    struct history_query *query;
    bool overflowed; // the samples would pass the limit
    size_t capacity;

    bool started;
    wall_time time; // all before it is accounted for
    double value;
    const char *unit;

    double integral; // of the last sample, less its first value so that a constant stays exact
    double first;
    duration covered;
};

// Drops the query's samples.
void sampler_start(struct sampler *sampler, struct history_query *query);
// In the order of time; NAN starts a gap. Of several changes at one time the last counts.
void sampler_add(struct sampler *sampler, wall_time time, double value, const char *unit);
void sampler_finish(struct sampler *sampler);
