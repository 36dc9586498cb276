// Times of day, in the formats minutes, hhmm and half_hours.
#pragma once

#include "profile/profile.h"
#include "profile/value.h"

void daytime_set(struct value *value, int minutes);
// False for a code that is no time.
bool daytime_decode(const struct point *point, int64_t code, struct value *value);
// "06:30" or "6:30", up to "24:00".
bool daytime_parse(const char *text, int *minutes);
// False if the time is out of range.
bool daytime_encode(const struct point *point, const struct view *view, int minutes, int64_t *code);
struct limits daytime_limits(const struct point *point, const struct view *view);
