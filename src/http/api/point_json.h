// What a client needs to know of a point to show it, to offer a control for it and to back it up.
#pragma once

#include "base/buffer.h"
#include "profile/profile.h"

// Adds the member `"NAME": {…}`.
void point_json_put(struct buffer *json, const struct profile *profile, const struct point *point);
