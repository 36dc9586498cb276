#include "engine/poll/urgency.h"

enum {
    JOB_BURST = 8, // enough for one write with its checks; a stream of them then alternates with polls
    LIVE_BURST = 4
};

enum urgency arbiter_choose(const struct arbiter *arbiter, const struct bids *bids) {
    bool live = bids->rank[URGENCY_LIVE] != NEVER, background = bids->rank[URGENCY_BACKGROUND] != NEVER;
    if (bids->rank[URGENCY_JOB] != NEVER && (arbiter->job_debt < JOB_BURST || !(live || background))) {
        return URGENCY_JOB;
    }
    if (live && (arbiter->live_streak < LIVE_BURST || !background)) {
        return URGENCY_LIVE;
    }
    return background ? URGENCY_BACKGROUND : URGENCY_NONE;
}

void arbiter_record(struct arbiter *arbiter, const struct bids *bids, enum urgency served) {
    bool live = bids->rank[URGENCY_LIVE] != NEVER, background = bids->rank[URGENCY_BACKGROUND] != NEVER;
    if (served == URGENCY_JOB) {
        arbiter->job_debt = live || background ? arbiter->job_debt + (arbiter->job_debt < JOB_BURST) : 0;
        return;
    }
    arbiter->job_debt -= arbiter->job_debt > 0;
    arbiter->live_streak = served == URGENCY_LIVE && background ? arbiter->live_streak + 1 : 0;
}
