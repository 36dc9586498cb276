// Floating-point points.
#pragma once

#include "profile/profile.h"
#include "profile/value.h"

// With the view's decimals, or if it has none, the fewest digits that give the same bits. False for NaN and
// infinity.
bool real_decode(const struct point *point, const struct view *view, uint64_t bits, struct value *value);
// False if the number is out of range.
bool real_encode(const struct point *point, const struct view *view, double number, uint64_t *bits);
bool real_in_range(const struct point *point, const struct view *view, uint64_t bits);
struct limits real_limits(const struct point *point, const struct view *view);
