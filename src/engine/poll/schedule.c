#include "engine/poll/schedule.h"

#include "engine/poll/holes.h"

#include <stdlib.h>

// Live rounds go by deadline. Capping it keeps slow and flat-out rounds from crowding each other out.
#define DEADLINE_LIMIT SECOND
#define EMPTY_ROUND_PAUSE SECOND
#define CHORE_DEFERRAL (10 * SECOND)

static struct round *round_for(struct schedule *schedule, const struct point_config *wish) {
    for (size_t i = 0; i < schedule->round_count; i++) {
        if (schedule->rounds[i].period == wish->period && schedule->rounds[i].live == wish->live) {
            return &schedule->rounds[i];
        }
    }
    schedule->rounds = memory_resize(schedule->rounds, ++schedule->round_count, sizeof(*schedule->rounds));
    struct round *round = &schedule->rounds[schedule->round_count - 1];
    for (; round > schedule->rounds && round[-1].period > wish->period; round--) {
        *round = round[-1];
    }
    *round = (struct round){.period = wish->period, .live = wish->live};
    return round;
}

void schedule_init(struct schedule *schedule, struct mirror *mirror, mono_time origin, mono_time now) {
    *schedule = (struct schedule){.mirror = mirror, .origin = origin, .chores.sweep.wanted.thorough = true};
    for (uint32_t point = 0; point < mirror->profile->point_count; point++) {
        const struct point_config *wish = &mirror->wishes[point];
        if (!wish->excluded && wish->period != NEVER) {
            sweep_add(&round_for(schedule, wish)->sweep, point);
        }
    }
    schedule_restart(schedule, now);
}

void schedule_release(struct schedule *schedule) {
    for (size_t i = 0; i < schedule->round_count; i++) {
        sweep_release(&schedule->rounds[i].sweep);
    }
    sweep_release(&schedule->chores.sweep);
    free(schedule->rounds);
}

void schedule_restart(struct schedule *schedule, mono_time now) {
    for (size_t i = 0; i < schedule->round_count; i++) {
        struct round *round = &schedule->rounds[i];
        round->active = false;
        round->due = round->period ? now - (now - schedule->origin) % round->period : now;
    }
    schedule->chores.active = false;
    schedule->chore = CHORE_NONE;
    schedule->undefer_at = NEVER;
    schedule->last = NULL;
    schedule->mirror->has_new_chores = true;
}

static enum chore chore_of(const struct mirror *mirror, uint32_t point) {
    const struct point_state *state = &mirror->points[point];
    bool is_missed =
        state->standing == STANDING_ON_RETRIAL && mirror->profile->points[point].needed_by.count > 0;
    if (state->deferred || state->absent || !(mirror_is_polled(mirror, point) || is_missed)) {
        return CHORE_NONE;
    }
    switch (state->standing) {
    case STANDING_ON_TRIAL:
        if (mirror->wishes[point].live) {
            return CHORE_LIVE_TRIAL;
        }
        return mirror->profile->points[point].level == LEVEL_EXPERT ? CHORE_TRIAL : CHORE_EVERYDAY_TRIAL;
    case STANDING_ON_RETRIAL:
        return CHORE_RETRIAL;
    case STANDING_REFUSED:
    case STANDING_WITHDRAWN:
        return CHORE_NONE;
    default:
        return state->owed ? CHORE_OWED : CHORE_NONE;
    }
}

static void undefer(struct schedule *schedule) {
    for (uint32_t point = 0; point < schedule->mirror->profile->point_count; point++) {
        schedule->mirror->points[point].deferred = false;
    }
    schedule->mirror->has_new_chores = true;
    schedule->undefer_at = NEVER;
}

// A more pressing kind of chore takes over from the one in hand.
static void choose_chore(struct schedule *schedule) {
    struct mirror *mirror = schedule->mirror;
    enum chore first = CHORE_NONE;
    for (uint32_t point = 0; point < mirror->profile->point_count; point++) {
        enum chore chore = chore_of(mirror, point);
        first = chore < first ? chore : first;
    }
    mirror->has_new_chores = false;
    if (!schedule->chores.active || first < schedule->chore) {
        schedule->chore = first;
        schedule->chores.active = false;
    }
}

static void begin_chores(struct schedule *schedule) {
    struct sweep *sweep = &schedule->chores.sweep;
    sweep_clear(sweep);
    for (uint32_t point = 0; point < schedule->mirror->profile->point_count; point++) {
        if (chore_of(schedule->mirror, point) == schedule->chore) {
            schedule->mirror->points[point].owed = true;
            sweep_add(sweep, point);
        }
    }
    sweep_begin(sweep, schedule->mirror);
}

static mono_time rank_of(const struct round *round) {
    if (round->active) {
        return round->rank;
    }
    duration deadline = round->period ? time_min(round->period, DEADLINE_LIMIT) : DEADLINE_LIMIT;
    return round->live ? round->due + deadline : time_max(round->due, round->rank);
}

static void begin_round(struct schedule *schedule, struct round *round, mono_time now) {
    round->rank = rank_of(round);
    sweep_begin(&round->sweep, schedule->mirror);
    if (round->period) {
        int64_t missed = (now - round->due) / round->period;
        round->due += (missed + 1) * round->period;
        // A device that cannot be asked this often anyway has missed nothing.
        duration least =
            schedule->mirror->profile->protocol.request_interval * (duration)(round->sweep.whole.count + 1);
        schedule->missed += round->live && least <= round->period ? (uint64_t)missed : 0;
    }
}

static void end_round(struct schedule *schedule, struct round *round, mono_time now) {
    struct mirror *mirror = schedule->mirror;
    const struct wanted *wanted = &round->sweep.wanted;
    bool chores = round == &schedule->chores;
    for (size_t i = 0; i < wanted->count; i++) {
        uint32_t point = wanted->points[i];
        struct point_state *state = &mirror->points[point];
        bool got = sweep_got(&round->sweep, mirror, point);
        if (!got) {
            mirror_mark_stale(mirror, point);
        }
        if (chores && (!got || state->standing == STANDING_ON_RETRIAL)) {
            state->deferred = true;
            schedule->undefer_at = time_min(schedule->undefer_at, now + CHORE_DEFERRAL);
        } else if (!got && state->standing != STANDING_FAILING && round->period > CHORE_DEFERRAL) {
            mirror_owe(mirror, point);
        }
    }
    round->active = false;
    if (chores) {
        mirror->has_new_chores = true;
    } else if (!round->period) {
        round->due = round->sweep.reads ? now : now + EMPTY_ROUND_PAUSE;
    }
    bool others_active = schedule->chores.active;
    for (size_t i = 0; i < schedule->round_count; i++) {
        others_active |= schedule->rounds[i].active && schedule->rounds[i].sweep.in_rest;
    }
    if (!others_active) {
        holes_tidy(mirror);
    }
}

static struct round *first_waiting(struct schedule *schedule, bool live, mono_time now) {
    struct round *first = !live && schedule->chore != CHORE_NONE ? &schedule->chores : NULL;
    if (first && schedule->chore <= CHORE_EVERYDAY_TRIAL) {
        return first;
    }
    for (size_t i = 0; i < schedule->round_count; i++) {
        struct round *round = &schedule->rounds[i];
        if (round->live == live && (round->active || round->due <= now) &&
            (!first || rank_of(round) < rank_of(first))) {
            first = round;
        }
    }
    return first;
}

bool schedule_bid(struct schedule *schedule, mono_time now, struct bids *bids, mono_time *wake) {
    if (now >= schedule->undefer_at) {
        undefer(schedule);
    }
    if (schedule->mirror->has_new_chores) {
        choose_chore(schedule);
    }
    const struct round *live = first_waiting(schedule, true, now),
                       *other = first_waiting(schedule, false, now);
    bids->rank[URGENCY_LIVE] = live ? rank_of(live) : NEVER;
    bids->rank[URGENCY_BACKGROUND] = other ? rank_of(other) : NEVER;
    *wake = time_min(*wake, schedule->undefer_at);
    bool behind = false;
    for (size_t i = 0; i < schedule->round_count; i++) {
        const struct round *round = &schedule->rounds[i];
        *wake = time_min(*wake, round->due);
        behind |= round->live && round->period && (round->active || round->due <= now);
    }
    return behind;
}

const struct read *schedule_take(struct schedule *schedule, enum urgency urgency, mono_time now) {
    struct round *round = first_waiting(schedule, urgency == URGENCY_LIVE, now);
    if (!round->active && round == &schedule->chores) {
        begin_chores(schedule);
    } else if (!round->active) {
        begin_round(schedule, round, now);
    }
    round->active = true;
    const struct read *read = sweep_peek(&round->sweep, schedule->mirror);
    if (!read) {
        end_round(schedule, round, now);
        return NULL;
    }
    // Background work takes turns, read by read.
    round->rank = round->live ? round->rank : now;
    sweep_advance(&round->sweep);
    schedule->last = round;
    return read;
}

void schedule_settle(struct schedule *schedule, mono_time now) {
    struct round *round = schedule->last;
    schedule->last = NULL;
    if (round && round->active && !sweep_peek(&round->sweep, schedule->mirror)) {
        end_round(schedule, round, now);
    }
}
