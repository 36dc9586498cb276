// The values that a unit starts with.
#pragma once

#include "modgate-sim/unit.h"

// Gives points their factory values: all of them, or only those that can be written.
void setup_defaults(struct unit *unit, bool settings_only, struct instant now);
// NAME=VALUE from the command line: a point, line.baud, or a part of the unlock code.
bool setup_assign(struct unit *unit, const char *name, const char *text, struct instant now,
                  struct error *error);
