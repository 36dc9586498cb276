// Refusals that say what would be accepted.
#pragma once

#include "base/error.h"
#include "profile/profile.h"
#include "profile/value.h"

// "VALUE PROBLEM; give …", for a number, boolean, enum or time of day. Returns false.
bool advice_refuse(const struct point *point, const struct view *view, const struct value *value,
                   const char *problem, struct error *error);
