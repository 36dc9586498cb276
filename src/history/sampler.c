#include "history/sampler.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

void sampler_start(struct sampler *sampler, struct history_query *query) {
    free(query->samples);
    query->samples = NULL;
    query->sample_count = 0;
    *sampler = (struct sampler){.query = query, .time = query->from, .value = NAN};
}

static struct history_sample *last_sample(const struct sampler *sampler) {
    const struct history_query *query = sampler->query;
    return query->sample_count ? &query->samples[query->sample_count - 1] : NULL;
}

// It starts as a gap. NULL at the limit.
static struct history_sample *add_sample(struct sampler *sampler, wall_time time) {
    struct history_query *query = sampler->query;
    if (query->sample_count == HISTORY_SAMPLE_LIMIT) {
        sampler->overflowed = true;
        return NULL;
    }
    if (!query->samples || query->sample_count == sampler->capacity) {
        sampler->capacity = 2 * sampler->capacity + 64;
        query->samples = memory_resize(query->samples, sampler->capacity, sizeof *query->samples);
    }
    query->samples[query->sample_count] = (struct history_sample){time, NAN, NAN, NAN, NULL};
    return &query->samples[query->sample_count++];
}

static bool same_unit(const char *a, const char *b) {
    return a == b || (a && b && strcmp(a, b) == 0);
}

static void account(struct sampler *sampler, struct history_sample *sample, duration span) {
    double value = sampler->value;
    if (isnan(value)) {
        return;
    }
    // Values in two units have no mean: a step keeps those in the unit that it ends with.
    if (isnan(sample->mean) || !same_unit(sample->unit, sampler->unit)) {
        *sample = (struct history_sample){sample->time, value, value, value, sampler->unit};
        sampler->first = value;
        sampler->integral = 0;
        sampler->covered = 0;
    }
    sampler->integral += (value - sampler->first) * (double)span;
    sampler->covered += span;
    sample->mean = sampler->first + sampler->integral / (double)sampler->covered;
    sample->min = fmin(sample->min, value);
    sample->max = fmax(sample->max, value);
}

static void hold_as_change(struct sampler *sampler, wall_time until) {
    struct history_sample *sample = last_sample(sampler);
    bool unchanged = sample && (isnan(sampler->value) ? isnan(sample->mean)
                                                      : sample->mean == sampler->value &&
                                                            same_unit(sample->unit, sampler->unit));
    if (!unchanged && (sample = add_sample(sampler, sampler->time))) {
        account(sampler, sample, until - sampler->time);
    }
}

static void hold_in_steps(struct sampler *sampler, wall_time until) {
    const struct history_query *query = sampler->query;
    for (wall_time time = sampler->time; time < until;) {
        struct history_sample *sample = last_sample(sampler);
        if (!sample || time - sample->time >= query->step) {
            sample = add_sample(sampler, time - (time - query->from) % query->step);
        }
        if (!sample) {
            return;
        }
        duration span = time_min(until - time, query->step - (time - sample->time));
        account(sampler, sample, span);
        time += span;
    }
}

// The current value lasted until then.
static void hold(struct sampler *sampler, wall_time until) {
    until = time_min(until, sampler->query->to);
    if (until <= sampler->time) {
        return;
    }
    if (sampler->started && sampler->query->step) {
        hold_in_steps(sampler, until);
    } else if (sampler->started) {
        hold_as_change(sampler, until);
    }
    sampler->time = until;
}

void sampler_add(struct sampler *sampler, wall_time time, double value, const char *unit) {
    hold(sampler, time);
    sampler->started |= !isnan(value) || time <= sampler->query->from;
    sampler->value = value;
    if (!isnan(value) && !same_unit(unit, sampler->unit)) {
        sampler->unit = unit ? arena_text(&sampler->query->arena, unit) : NULL;
    }
}

void sampler_finish(struct sampler *sampler) {
    hold(sampler, sampler->query->to);
}
