#include "engine/poll/holes.h"

#include <stdlib.h>
#include <string.h>

// A lost reply says little, so it takes several in a row to blame the request.
enum {
    STRIKES_IF_NEW = 2,
    STRIKES_IF_PROVEN = 3
};

struct cells {
    size_t first, end;
};

static struct cells cells_of(const struct mirror *mirror, const struct read *read) {
    return (struct cells){
        profile_cell_from(mirror->profile, read->table, read->address),
        profile_cell_from(mirror->profile, read->table, (uint32_t)read->address + read->count)};
}

static bool has_worked(const struct mirror *mirror, const struct read *read, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (mirror->points[mirror->list[i]].standing != STANDING_PROVEN) {
            return false;
        }
    }
    struct cells cells = cells_of(mirror, read);
    for (size_t at = cells.first + 1; at < cells.end && read->kind == READ_RANGE; at++) {
        if (!mirror->seams[at].joined) {
            return false;
        }
    }
    return true;
}

static bool splits_a_point(const struct mirror *mirror, size_t cell) {
    const struct point_list *points = &mirror->profile->cells[cell].points;
    for (size_t i = 0; i < points->count; i++) {
        uint32_t point = points->items[i];
        if (mirror->profile->points[point].cell != cell &&
            mirror->points[point].standing != STANDING_REFUSED) {
            return true;
        }
    }
    return false;
}

// The cell before which to cut: at the untried gap nearest the middle, else at the middle. 0 if there is
// none.
static size_t choose_cut(const struct mirror *mirror, const struct read *read) {
    const struct cell *all = mirror->profile->cells;
    struct cells cells = cells_of(mirror, read);
    size_t best = 0;
    long best_score = 0;
    for (size_t at = cells.first + 1; at < cells.end; at++) {
        bool suspect = all[at].address != all[at - 1].address + 1 && !mirror->seams[at].joined;
        long score = labs((long)(2 * at) - (long)(cells.first + cells.end)) + (suspect ? 0 : UINT16_MAX);
        if (!splits_a_point(mirror, at) && (!best || score < best_score)) {
            best = at;
            best_score = score;
        }
    }
    return best;
}

static void loosen_cuts_around(struct mirror *mirror, const struct read *read) {
    for (size_t at = 0; at < mirror->profile->cell_count; at++) {
        struct seam *seam = &mirror->seams[at];
        if (seam->cut && mirror->profile->cells[at].table == read->table && seam->low <= read->address &&
            seam->high >= read->address + read->count - 1) {
            seam->cut_superfluous = mirror->has_loose_cuts = true;
        }
    }
}

static void cut(struct mirror *mirror, const struct read *read, size_t cell, size_t count) {
    mirror->seams[cell] =
        (struct seam){.cut = true, .low = read->address, .high = (uint16_t)(read->address + read->count - 1)};
    for (size_t i = 0; i < count; i++) {
        struct point_state *state = &mirror->points[mirror->list[i]];
        if (state->standing == STANDING_UNTRIED && mirror_is_polled(mirror, mirror->list[i])) {
            state->standing = STANDING_ON_TRIAL;
            mirror->has_new_chores = true;
        }
    }
}

static void give_up(struct mirror *mirror, size_t count) {
    for (size_t i = 0; i < count; i++) {
        struct point_state *state = &mirror->points[mirror->list[i]];
        state->failed = mirror->replies;
        state->standing = state->standing == STANDING_ON_RETRIAL ? STANDING_REFUSED : state->standing;
        mirror_mark_stale(mirror, mirror->list[i]);
    }
}

// Of points that overlap, only those that fill the read are known to be at fault.
static size_t keep_culprits(struct mirror *mirror, const struct read *read, size_t count) {
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        if (mirror->profile->points[mirror->list[i]].count == read->count) {
            mirror->list[kept++] = mirror->list[i];
        }
    }
    return kept ? kept : count;
}

// Without a point that they depend on, others would be shown in the wrong unit, or as good when they are not.
// So one that has worked is only withdrawn, which leaves them stale.
static enum lesson drop(struct mirror *mirror, size_t count, wall_time time) {
    enum lesson lesson = mirror->points[mirror->list[0]].ever_read ? LESSON_WITHDRAWN : LESSON_LACKING;
    lesson = mirror_is_refused(mirror, mirror->list[0]) ? LESSON_NOTHING_FINAL : lesson;
    for (size_t i = 0; i < count; i++) {
        uint32_t point = mirror->list[i];
        if (mirror->points[point].ever_read && mirror->profile->points[point].needed_by.count > 0) {
            mirror->points[point].standing = STANDING_WITHDRAWN;
            mirror->points[point].failed = mirror->replies;
            mirror_mark_stale(mirror, point);
        } else {
            mirror_drop(mirror, point, time);
        }
    }
    return lesson;
}

static enum lesson blame(struct mirror *mirror, size_t count, enum failure failure, wall_time time) {
    const struct point_state *first = &mirror->points[mirror->list[0]];
    if (failure == FAILURE_NO_ADDRESS ||
        (failure == FAILURE_IGNORED && !first->ever_read && first->strikes >= STRIKES_IF_NEW)) {
        return drop(mirror, count, time);
    }
    // Each try of a silent point costs the whole bus a time-out, so it leaves its round.
    bool withdraw = failure != FAILURE_CANNOT_GIVE && first->strikes >= STRIKES_IF_PROVEN;
    for (size_t i = 0; i < count; i++) {
        struct point_state *state = &mirror->points[mirror->list[i]];
        if (!mirror_is_refused(mirror, mirror->list[i])) {
            state->standing = withdraw ? STANDING_WITHDRAWN : STANDING_FAILING;
        }
    }
    give_up(mirror, count);
    return withdraw ? LESSON_WITHDRAWN : LESSON_GIVEN_UP;
}

// A read that worked and is now refused may mean that the unit was replaced or set up anew.
static void recheck_identity(struct mirror *mirror) {
    for (uint32_t i = 0; i < mirror->profile->point_count; i++) {
        const struct point *point = &mirror->profile->points[i];
        if (point->identity || (point->poll == POLL_ONCE && point->needed_by.count > 0)) {
            mirror_owe(mirror, i);
        }
    }
}

enum lesson holes_learn(struct mirror *mirror, const struct read *read, enum failure failure,
                        wall_time time) {
    size_t count = mirror_list_points(mirror, read);
    bool worked = has_worked(mirror, read, count);
    bool unanswered = failure == FAILURE_IGNORED || failure == FAILURE_GARBLED;
    uint8_t *strikes = &mirror->points[mirror->list[0]].strikes;
    *strikes += unanswered && *strikes < UINT8_MAX;
    mirror->replies++;
    mirror->version++;

    if (failure == FAILURE_BUSY ||
        (unanswered && worked && read->kind == READ_RANGE && *strikes < STRIKES_IF_PROVEN)) {
        give_up(mirror, count);
        return LESSON_GIVEN_UP;
    }
    if (worked && !unanswered) {
        recheck_identity(mirror);
    }
    if (read->kind != READ_RANGE) {
        mirror->ranges_only = true;
        return LESSON_NOTHING_FINAL;
    }
    if (failure == FAILURE_NO_FUNCTION) {
        return drop(mirror, count, time);
    }
    loosen_cuts_around(mirror, read);
    size_t cell = choose_cut(mirror, read);
    if (cell) {
        *strikes = worked ? *strikes : 0;
        cut(mirror, read, cell, count);
        return LESSON_NOTHING_FINAL;
    }
    return blame(mirror, keep_culprits(mirror, read, count), failure, time);
}

void holes_tidy(struct mirror *mirror) {
    if (!mirror->has_loose_cuts) {
        return;
    }
    for (uint32_t i = 0; i < mirror->profile->point_count; i++) {
        if (mirror->points[i].standing == STANDING_ON_TRIAL && !mirror->points[i].absent) {
            return;
        }
    }
    for (size_t at = 0; at < mirror->profile->cell_count; at++) {
        if (mirror->seams[at].cut_superfluous) {
            mirror->seams[at] = (struct seam){0};
        }
    }
    mirror->has_loose_cuts = false;
    mirror->version++;
}

void holes_retry_point(struct mirror *mirror, uint32_t point) {
    enum standing *standing = &mirror->points[point].standing;
    if (*standing == STANDING_REFUSED || *standing == STANDING_WITHDRAWN) {
        *standing = *standing == STANDING_REFUSED ? STANDING_ON_RETRIAL : STANDING_FAILING;
        mirror->has_new_chores = true;
        mirror->version++;
    }
}

void holes_retry(struct mirror *mirror, bool all) {
    for (uint32_t i = 0; i < mirror->profile->point_count; i++) {
        const struct point_state *state = &mirror->points[i];
        if (all || state->ever_read || state->standing == STANDING_WITHDRAWN) {
            holes_retry_point(mirror, i);
        }
    }
    for (size_t at = 0; at < mirror->profile->cell_count && all; at++) {
        mirror->seams[at].cut = mirror->seams[at].cut_superfluous = false;
    }
    mirror->ranges_only &= !all;
    mirror->version++;
}

void holes_unlearn(struct mirror *mirror) {
    for (uint32_t i = 0; i < mirror->profile->point_count; i++) {
        mirror->points[i].standing = STANDING_UNTRIED;
        mirror->points[i].deferred = false;
        mirror->points[i].ever_read &= mirror->profile->points[i].identity;
        mirror_owe(mirror, i);
        if (!mirror_is_polled(mirror, i)) {
            mirror_mark_stale(mirror, i);
        }
    }
    memset(mirror->seams, 0, mirror->profile->cell_count * sizeof(*mirror->seams));
    mirror->ranges_only = mirror->identity_changed = false;
    mirror->version++;
}
