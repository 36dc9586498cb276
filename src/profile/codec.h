// Registers ⇄ values. `words` are the point's `count` registers; a coil is a word of 0 or 1.
#pragma once

#include "base/error.h"
#include "profile/profile.h"
#include "profile/value.h"

// Whether the point has a code: all but floats, strings and the formats that span several registers.
bool codec_has_code(const struct point *point);
int64_t codec_code(const struct point *point, const uint16_t *words);
// Keeps the bits of the register that are not the point's.
void codec_put_code(const struct point *point, int64_t code, uint16_t *words);
// Compares the point's own bits.
bool codec_same(const struct point *point, const uint16_t *a, const uint16_t *b);

// False, with a null value, if the words hold no valid value: a fault code, NaN, bad BCD, an impossible date.
bool codec_decode(const struct point *point, const struct view *view, const uint16_t *words,
                  struct value *value);

// Rounds to the nearest step and checks type and range; `error` says what would be accepted. `words` come in
// holding the device's registers, so that other bits are kept. A clock takes "now", which is `now`.
bool codec_encode(const struct point *point, const struct view *view, const struct value *value,
                  wall_time now, uint16_t *words, struct error *error);

// Whether the words hold something that may be written: a label, or a value in range. Steps are not checked.
bool codec_check(const struct point *point, const struct view *view, const uint16_t *words,
                 struct error *error);

// From the view, or else from the type and scale. Times of day are in minutes, clocks and dates in years.
// A part that does not apply is NAN: all of them for text, and the step of a float that has none.
struct limits codec_limits(const struct point *point, const struct view *view);
