#include "engine/poll/needs.h"

#include <stdlib.h>
#include <string.h>

enum mark {
    MARK_READ = 1 << 0,
    MARK_EARLY = 1 << 1, // others wait for its first value
    MARK_LATE = 1 << 2,  // it vouches for others that are read before it
};

static bool can_read(const struct mirror *mirror, const struct wanted *wanted, uint32_t point) {
    const struct point_state *state = &mirror->points[point];
    bool on_trial = state->standing == STANDING_ON_TRIAL || state->standing == STANDING_ON_RETRIAL;
    return state->standing != STANDING_REFUSED && state->standing != STANDING_WITHDRAWN &&
           (wanted->thorough || !on_trial) && state->failed <= wanted->since;
}

static bool mark_point(struct mirror *mirror, const struct wanted *wanted, uint32_t point, enum mark mark);

// Marks what must be known before the point is touched at all. False if there is any such thing.
static bool needs_are_settled(struct mirror *mirror, const struct wanted *wanted, uint32_t point,
                              bool *marked) {
    const struct point_list *needs = &mirror->profile->points[point].read_needs;
    // What a read clears has one chance, so it does not rely on old values.
    bool clears = mirror->profile->points[point].read_clears;
    bool settled = true;
    for (size_t i = 0; i < needs->count; i++) {
        uint32_t need = needs->items[i];
        bool outdated =
            clears && mirror_is_variable(mirror, need) && mirror->points[need].read <= wanted->since;
        if (!mirror_is_settled(mirror, need) || mirror->points[need].absent || outdated) {
            *marked |= mark_point(mirror, wanted, need, MARK_EARLY);
            settled &= mirror->points[need].absent;
        } else if (mirror_is_variable(mirror, need) && !can_read(mirror, wanted, need)) {
            settled = false;
        }
    }
    return settled;
}

// Returns whether it marked anything.
static bool mark_point(struct mirror *mirror, const struct wanted *wanted, uint32_t point, enum mark mark) {
    const struct point_state *state = &mirror->points[point];
    bool marked = false;
    if (mirror_is_current(mirror, point, wanted->since) ||
        !(state->absent || can_read(mirror, wanted, point)) ||
        !needs_are_settled(mirror, wanted, point, &marked)) {
        return marked;
    }
    bool again = !state->absent && (state->read <= wanted->since || !mirror->image.known[point] ||
                                    !mirror_needs_held(mirror, point, state->read));
    // A second read would bring only what the first has left.
    again &= state->read <= wanted->since || !mirror->profile->points[point].read_clears;
    if (again) {
        mirror->marks[point] |= MARK_READ | mark;
    }
    const struct point_list *needs = &mirror->profile->points[point].read_needs;
    for (size_t i = 0; i < needs->count; i++) {
        uint64_t read = mirror->points[needs->items[i]].read;
        bool behind = state->absent ? read <= wanted->since : read < state->read;
        if (mirror_is_variable(mirror, needs->items[i]) && (again || behind)) {
            mirror->marks[needs->items[i]] |= MARK_READ | MARK_LATE;
            marked = true;
        }
    }
    return marked || again;
}

// Whether a range may pass over a cell that nobody wants.
static bool can_span(const struct mirror *mirror, const struct cell *cell) {
    bool exists = false;
    for (size_t i = 0; i < cell->points.count; i++) {
        uint32_t index = cell->points.items[i];
        const struct point *point = &mirror->profile->points[index];
        const struct point_state *state = &mirror->points[index];
        if (point->access == ACCESS_COMMAND || point->read_clears || point->read_alone) {
            return false;
        }
        bool undecided = point->present.count > 0 && !mirror_needs_held(mirror, index, mirror->replies);
        exists |= !state->absent && !undecided &&
                  (state->standing == STANDING_UNTRIED || state->standing == STANDING_PROVEN) &&
                  (!mirror->wishes[index].excluded || mirror->profile->protocol.read_gaps);
    }
    return exists;
}

// The marked points that start at a cell, as one need; its count is 0 if there are none.
static struct need need_at(const struct mirror *mirror, size_t at) {
    const struct cell *cell = &mirror->profile->cells[at];
    struct need need = {.table = cell->table, .address = cell->address, .scatterable = true};
    for (size_t i = 0; i < cell->points.count; i++) {
        uint32_t index = cell->points.items[i];
        const struct point *point = &mirror->profile->points[index];
        enum standing standing = mirror->points[index].standing;
        if (mirror->marks[index] && point->cell == at) {
            need.count = point->count > need.count ? point->count : need.count;
            need.alone |= point->read_alone || point->read_clears || standing == STANDING_FAILING ||
                          standing == STANDING_ON_RETRIAL;
            // What a scattered read gives for a register that the unit lacks is anyone's guess.
            need.scatterable &= standing == STANDING_PROVEN;
        }
    }
    return need;
}

static bool range_can_reach(const struct mirror *mirror, size_t at) {
    const struct cell *cells = mirror->profile->cells;
    return at > 0 && cells[at].table == cells[at - 1].table && !mirror->seams[at].cut &&
           (mirror->profile->protocol.read_gaps || cells[at].address == cells[at - 1].address + 1);
}

static size_t collect_needs(const struct mirror *mirror, struct need *needs) {
    const struct profile *profile = mirror->profile;
    struct need *last = NULL;
    bool barrier = true;
    for (size_t at = 0; at < profile->cell_count; at++) {
        struct need need = need_at(mirror, at);
        int end = need.address + need.count;
        bool overlaps = last && last->table == need.table && need.address < last->address + last->count;
        if (overlaps && end - last->address <= read_limit(profile, need.table)) {
            last->count = end > last->address + last->count ? (uint16_t)(end - last->address) : last->count;
            last->alone |= need.alone;
            continue;
        }
        barrier |=
            !range_can_reach(mirror, at) || (need.count == 0 && !can_span(mirror, &profile->cells[at]));
        if (need.count > 0) {
            need.floor = !last || barrier || need.alone || last->alone ? need.address : last->floor;
            last = last ? last + 1 : needs;
            *last = need;
            barrier = false;
        }
    }
    return last ? (size_t)(last - needs) + 1 : 0;
}

static int turn_of(struct mirror *mirror, const struct read *read) {
    unsigned marks = 0;
    bool identifies = false;
    for (size_t i = mirror_list_points(mirror, read); i-- > 0;) {
        marks |= mirror->marks[mirror->list[i]];
        identifies |= mirror->profile->points[mirror->list[i]].identity;
    }
    if (marks & MARK_EARLY) {
        return identifies ? 0 : 1;
    }
    return marks & MARK_LATE ? 3 : 2;
}

static void put_in_turn(struct mirror *mirror, struct plan *plan) {
    struct read *sorted = memory_alloc(plan->count, sizeof(*sorted));
    size_t count = 0;
    for (int turn = 0; count < plan->count; turn++) {
        for (size_t i = 0; i < plan->count; i++) {
            if (turn_of(mirror, &plan->reads[i]) == turn) {
                sorted[count++] = plan->reads[i];
            }
        }
    }
    free(plan->reads);
    plan->reads = sorted;
}

void needs_plan(struct mirror *mirror, const struct wanted *wanted, struct plan *plan) {
    bool marked = false;
    for (size_t i = 0; i < wanted->count; i++) {
        marked |= mark_point(mirror, wanted, wanted->points[i], MARK_READ);
    }
    if (!marked) {
        plan_release(plan);
        return;
    }
    struct need *needs = memory_alloc(mirror->profile->cell_count, sizeof(*needs));
    plan_make(plan, mirror->profile, &mirror->tariff, needs, collect_needs(mirror, needs),
              mirror->ranges_only);
    put_in_turn(mirror, plan);
    memset(mirror->marks, 0, mirror->profile->point_count * sizeof(*mirror->marks));
    free(needs);
}
