// Clocks and dates that a device keeps in one register a field.
#pragma once

#include "base/error.h"
#include "profile/profile.h"
#include "profile/value.h"

bool calendar_has_seconds(const struct point *point);
// The host's local time, as seconds from 1970: comparable with a clock value's `number`.
double calendar_local_seconds(wall_time now);

// The registers for a local time, given as seconds from 1970.
void calendar_put(const struct point *point, int64_t seconds, uint16_t *words);

// The codec's work for these two formats: see codec.h.
bool calendar_decode(const struct point *point, const uint16_t *words, struct value *value);
bool calendar_encode(const struct point *point, const struct view *view, const struct value *value,
                     wall_time now, uint16_t *words, struct error *error);
bool calendar_check(const struct point *point, const struct view *view, const uint16_t *words,
                    struct error *error);
struct limits calendar_limits(const struct point *point, const struct view *view);

// For a device that takes one register a write and wants a valid date after each: the next register to write
// on a shortest way from `current` to `target`, and its value. False once they are equal.
bool calendar_next_step(const struct point *point, const struct view *view, const uint16_t *current,
                        const uint16_t *target, size_t *index, uint16_t *word);
