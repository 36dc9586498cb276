// Integer points: value = code × scale + offset, exactly.
#pragma once

#include "profile/profile.h"
#include "profile/value.h"

void integer_decode(const struct point *point, const struct view *view, int64_t code, struct value *value);
// From a JSON number. False if it is out of range.
bool integer_encode(const struct point *point, const struct view *view, const char *number, int64_t *code);
bool integer_in_range(const struct point *point, const struct view *view, int64_t code);
// The least and greatest number that may be written, with all their digits.
void integer_ends(const struct point *point, const struct view *view, struct value *min, struct value *max);
struct limits integer_limits(const struct point *point, const struct view *view);
