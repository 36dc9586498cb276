// Who gets the wire next. Jobs go before live points, and those before the rest, but nothing starves.
#pragma once

#include "base/clock.h"

enum urgency {
    URGENCY_JOB,
    URGENCY_LIVE,
    URGENCY_BACKGROUND,
    URGENCY_NONE
};

// For each urgency, the rank of the first that waits in it; the lowest goes first. NEVER if none waits.
struct bids {
    mono_time rank[URGENCY_NONE];
};

#define NO_BIDS ((struct bids){{NEVER, NEVER, NEVER}})

// Starts zeroed.
struct arbiter {
    unsigned job_debt;    // transactions that jobs have taken from waiting polls
    unsigned live_streak; // live transactions in a row while background work waited
};

enum urgency arbiter_choose(const struct arbiter *arbiter, const struct bids *bids);
void arbiter_record(struct arbiter *arbiter, const struct bids *bids, enum urgency served);
