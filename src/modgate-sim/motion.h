// What time does to a unit: measurements wander, clocks run, and delayed writes show.
#pragma once

#include "modgate-sim/unit.h"

// Brings the unit's registers up to this moment.
void motion_advance(struct unit *unit, struct instant now);
