#include "engine/poll/sweep.h"

#include <stdlib.h>

// A point that others depend on may change without end, and the sweep must end all the same.
enum {
    PASS_LIMIT = 6,
    READS_A_POINT_LIMIT = 8,
    SPARE_READS = 32
};

void sweep_clear(struct sweep *sweep) {
    sweep->wanted.count = 0;
    sweep->whole_version = 0;
}

void sweep_add(struct sweep *sweep, uint32_t point) {
    struct wanted *wanted = &sweep->wanted;
    if (wanted->count == sweep->capacity) {
        sweep->capacity = 2 * sweep->capacity + 8;
        wanted->points = memory_resize(wanted->points, sweep->capacity, sizeof(*wanted->points));
    }
    wanted->points[wanted->count++] = point;
    sweep->whole_version = 0;
}

void sweep_begin(struct sweep *sweep, struct mirror *mirror) {
    sweep->wanted.since = mirror->replies;
    if (sweep->whole_version != mirror->version) {
        needs_plan(mirror, &sweep->wanted, &sweep->whole);
    }
    sweep->whole_version = sweep->version = mirror->version;
    sweep->in_rest = false;
    sweep->at = sweep->passes = sweep->reads = 0;
}

const struct read *sweep_peek(struct sweep *sweep, struct mirror *mirror) {
    const struct plan *plan = sweep->in_rest ? &sweep->rest : &sweep->whole;
    bool outdated = sweep->version != mirror->version;
    if (sweep->reads > READS_A_POINT_LIMIT * sweep->wanted.count + SPARE_READS) {
        return NULL;
    }
    if (outdated || (sweep->at == plan->count && sweep->passes++ < PASS_LIMIT)) {
        needs_plan(mirror, &sweep->wanted, &sweep->rest);
        plan = &sweep->rest;
        sweep->version = mirror->version;
        sweep->in_rest = true;
        sweep->at = 0;
    }
    return sweep->at < plan->count ? &plan->reads[sweep->at] : NULL;
}

void sweep_advance(struct sweep *sweep) {
    sweep->at++;
    sweep->reads++;
}

bool sweep_got(const struct sweep *sweep, const struct mirror *mirror, uint32_t point) {
    return mirror_is_current(mirror, point, sweep->wanted.since) || mirror_lacks(mirror, point);
}

void sweep_release(struct sweep *sweep) {
    free(sweep->wanted.points);
    plan_release(&sweep->whole);
    plan_release(&sweep->rest);
}
