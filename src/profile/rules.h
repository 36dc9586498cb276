// What a profile's cases and constraints make of a device's state. Pure; the daemon and the simulator share
// it.
#pragma once

#include "base/error.h"
#include "profile/profile.h"
#include "profile/value.h"

// A device's registers.
struct image {
    const struct profile *profile;
    uint16_t *words; // one a cell
    bool *known;     // one a point; a test of an unknown point fails
};

// All zero and unknown.
void image_init(struct image *image, const struct profile *profile);
void image_init_copy(struct image *image, const struct image *original);
void image_release(struct image *image);

static inline uint16_t *image_words(const struct image *image, uint32_t point) {
    return image->words + image->profile->points[point].cell;
}

int64_t image_code(const struct image *image, uint32_t point);
// As codec_decode(), in the view that the state gives the point.
bool image_decode(const struct image *image, uint32_t point, struct value *value);

bool rules_hold(const struct image *image, const struct condition *condition);
// Whether the unit lacks the point, by `present` or by a case.
bool rules_absent(const struct image *image, uint32_t point);
// Whether it does so whatever the point itself holds.
bool rules_absent_by_others(const struct image *image, uint32_t point);
bool rules_faulty(const struct image *image, uint32_t point);
struct view rules_view(const struct image *image, uint32_t point);
// Whether going from one code of the point to another can change how any point reads.
bool rules_tell_apart(const struct profile *profile, uint32_t point, int64_t a, int64_t b);
// False for a code that the profile refuses in every state, which a list of choices should leave out.
bool rules_ever_writable(const struct point *point, int64_t code);

struct refusal {
    enum refusal_kind kind;
    uint8_t exception; // what the device would answer; 0 if it would acknowledge and drop the write
    struct error why;
};

// Whether the device, in this state, takes `words` for the point: its range, cases and constraints.
bool rules_allow(const struct image *image, uint32_t point, const uint16_t *words, struct refusal *refusal);
// Two parts of rules_allow().
bool rules_cases_allow(const struct image *image, uint32_t point, const uint16_t *words,
                       struct refusal *refusal);
bool rules_constraints_allow(const struct image *image, uint32_t point, const uint16_t *words,
                             struct refusal *refusal);
// Stores the point's bits, and moves what a constraint drags along.
void rules_apply(struct image *image, uint32_t point, const uint16_t *words);
