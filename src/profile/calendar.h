// Clocks and dates that a device keeps in one register a field.
#pragma once

#include "profile/profile.h"

bool calendar_has_seconds(const struct point *point);
// The host's local time, as seconds from 1970: comparable with a clock value's `number`.
double calendar_local_seconds(wall_time now);

// For a device that takes one register a write and wants a valid date after each: the next register to write
// on a shortest way from `current` to `target`, and its value. False once they are equal.
bool calendar_next_step(const struct point *point, const struct view *view, const uint16_t *current,
                        const uint16_t *target, size_t *index, uint16_t *word);
