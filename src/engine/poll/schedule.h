// When a device's points are read: a round for each period, on a fixed grid, and chores in between. Pure.
#pragma once

#include "engine/poll/sweep.h"
#include "engine/poll/urgency.h"

struct round {
    duration period; // 0: as often as possible
    bool live, active;
    mono_time due;  // of its next start
    mono_time rank; // while it is active
    struct sweep sweep;
};

// Reads outside the rounds, the most pressing first.
enum chore {
    CHORE_LIVE_TRIAL,
    CHORE_OWED,
    CHORE_EVERYDAY_TRIAL,
    CHORE_TRIAL,
    CHORE_RETRIAL,
    CHORE_NONE
};

struct schedule {
    struct mirror *mirror;
    mono_time origin;     // of the grid
    struct round *rounds; // by period
    size_t round_count;
    struct round chores;
    enum chore chore;
    mono_time undefer_at;
    struct round *last; // that gave a read
    uint64_t missed;    // live rounds that were left out
};

void schedule_init(struct schedule *schedule, struct mirror *mirror, mono_time origin, mono_time now);
void schedule_release(struct schedule *schedule);
// Makes every round due at once, and keeps the grid.
void schedule_restart(struct schedule *schedule, mono_time now);
// Adds the polls that wait to `bids`, and lowers `wake` to when the next is due. Returns whether a live round
// with a period is among them.
bool schedule_bid(struct schedule *schedule, mono_time now, struct bids *bids, mono_time *wake);
// The first read that waits in this urgency. NULL if that turns out to need none: bid again.
const struct read *schedule_take(struct schedule *schedule, enum urgency urgency, mono_time now);
// The outcome of that read is known.
void schedule_settle(struct schedule *schedule, mono_time now);
