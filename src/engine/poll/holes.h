// Learns from failed reads what a unit lacks. A failed range is cut in two until the fault lies in one gap or
// one point; then the cuts that only led there are taken back.
#pragma once

#include "engine/poll/mirror.h"

enum failure {
    FAILURE_NO_FUNCTION,
    FAILURE_NO_ADDRESS,
    FAILURE_CANNOT_GIVE, // any other exception
    FAILURE_BUSY,
    FAILURE_IGNORED, // no reply, though the unit answers other reads
    FAILURE_GARBLED, // likewise
};

enum lesson {
    LESSON_NOTHING_FINAL, // other reads will be tried, or the refusal is no news
    LESSON_GIVEN_UP,      // its points have no value for now
    LESSON_LACKING,       // its points are unsupported
    LESSON_WITHDRAWN,     // its points could be read before, and are left alone for a while
};

// Leaves the points that the lesson is about at the start of `mirror->list`.
enum lesson holes_learn(struct mirror *mirror, const struct read *read, enum failure failure, wall_time time);
// Takes back superfluous cuts, unless points are still on trial.
void holes_tidy(struct mirror *mirror);
// Has a refused or withdrawn point asked for again.
void holes_retry_point(struct mirror *mirror, uint32_t point);
// Does so for the points that have been read before. With `all`, for every point, and the ranges and special
// reads that have failed are tried again too.
void holes_retry(struct mirror *mirror, bool all);
// Starts over, for a unit that has become another.
void holes_unlearn(struct mirror *mirror);
