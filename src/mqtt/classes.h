// Home Assistant's device classes. It drops an entity whose unit does not fit its class, so a class is given
// only where it is known to fit.
#pragma once

#include "profile/profile.h"

// The unit as Home Assistant spells it.
const char *class_spell_unit(const char *unit);
// Each may be NULL.
const char *class_of_number(const struct point *point, const char *unit);
const char *class_of_boolean(const struct point *point);
const char *class_of_state(const struct point *point, const char *device_class);
