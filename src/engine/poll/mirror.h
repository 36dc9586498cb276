// What a worker knows of one device's registers, and when that may be shown as readings.
//
// A reading that depends on other points is shown only once those have been read before and after it with the
// same result, or in the same reply. Replies are numbered to tell.
#pragma once

#include "config/config.h"
#include "engine/poll/plan.h"
#include "profile/rules.h"
#include "store/device.h"

// What the unit has said about a point.
enum standing {
    STANDING_UNTRIED,
    STANDING_PROVEN,
    STANDING_ON_TRIAL,  // it was in a refused read, and stays out of the rounds until the culprit is found
    STANDING_FAILING,   // the unit has it, but cannot give it now; it is read alone
    STANDING_WITHDRAWN, // it is believed to exist, but its reads fail; it is left alone for a while
    STANDING_REFUSED,
    STANDING_ON_RETRIAL, // refused, and due to be asked for again, alone
};

struct point_state {
    // The numbers of the replies in which it was last read, found to have changed for its dependents, found
    // to agree with the points that it depends on, and given up.
    uint64_t read, changed, confirmed, failed;
    wall_time time;
    enum standing standing;
    uint8_t strikes; // reads that start here and went unanswered, in a row
    bool ever_read;
    bool absent;   // by the profile's rules
    bool shown;    // the store has this very value
    bool owed;     // to be read and shown outside its round
    bool deferred; // owed or on trial, but tried in vain a moment ago
};

// What is known of reading a cell together with the one before it.
struct seam {
    bool joined;          // it has worked
    bool cut;             // it is avoided, since a read of `low` to `high` failed
    bool cut_superfluous; // a smaller part of that read has failed too
    uint16_t low, high;
};

struct mirror {
    const struct profile *profile;
    const struct point_config *wishes;
    struct device *device;
    struct image image;
    struct point_state *points;
    struct seam *seams; // one a cell
    struct tariff tariff;
    bool ranges_only;      // a scattered or fixed read has failed
    bool has_loose_cuts;   // some are superfluous
    bool has_new_chores;   // some point has become owed, or gone on trial
    bool identity_changed; // until all is learnt anew
    uint64_t replies;
    uint64_t version; // grows whenever a plan may have become wrong
    uint32_t *list;   // scratch space, one a point
    uint8_t *marks;   // likewise; left zeroed
};

void mirror_init(struct mirror *mirror, struct device *device, const struct point_config *wishes);
void mirror_release(struct mirror *mirror);

// Takes in the reply to a read, and shows what can be shown.
void mirror_take(struct mirror *mirror, const struct read *read, const uint16_t *words, wall_time time);
// The unit lacks the point.
void mirror_drop(struct mirror *mirror, uint32_t point, wall_time time);
void mirror_mark_stale(struct mirror *mirror, uint32_t point);
// The device has stopped answering, and may be another when it returns.
void mirror_forget(struct mirror *mirror);
// Has the point read soon, if it is ever read unasked.
void mirror_owe(struct mirror *mirror, uint32_t point);

// Whether it is read without being asked for.
static inline bool mirror_is_polled(const struct mirror *mirror, uint32_t point) {
    const struct point_config *wish = &mirror->wishes[point];
    return !wish->excluded && (wish->period != NEVER || wish->once);
}

static inline bool mirror_is_refused(const struct mirror *mirror, uint32_t point) {
    return mirror->points[point].standing == STANDING_REFUSED ||
           mirror->points[point].standing == STANDING_ON_RETRIAL;
}

static inline bool mirror_lacks(const struct mirror *mirror, uint32_t point) {
    return mirror->points[point].absent || mirror_is_refused(mirror, point);
}

// Whether conditions on the point can be judged.
static inline bool mirror_is_settled(const struct mirror *mirror, uint32_t point) {
    return mirror->image.known[point] || mirror_lacks(mirror, point);
}

// Whether the point must be read again after each point that depends on it.
static inline bool mirror_is_variable(const struct mirror *mirror, uint32_t point) {
    return mirror->profile->points[point].poll != POLL_ONCE && !mirror_lacks(mirror, point);
}

// Whether nothing that the point depends on has changed after this reply.
bool mirror_needs_held(const struct mirror *mirror, uint32_t point, uint64_t reply);
// Whether the point has a value from after this reply that may be shown.
bool mirror_is_current(const struct mirror *mirror, uint32_t point, uint64_t since);
// Lists in `mirror->list` the points that lie wholly within the read.
size_t mirror_list_points(struct mirror *mirror, const struct read *read);
