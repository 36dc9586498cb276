// The frames that carry one point to a device, and how to tell that it arrived. Pure.
#pragma once

#include "engine/write/course.h"

// Whether the point is a clock or date that goes a field at a time, each after a read.
bool frames_are_stepwise(const struct profile *profile, const struct point *point);
// The next frame, after `sent` registers have been acknowledged. Returns the registers that it carries.
size_t frames_next(const struct image *state, const struct step *step, size_t sent, struct request *request);
// Whether the device holds what was written `age` ago. A clock may have run on.
bool frames_arrived(const struct image *state, const struct step *step, duration age);
