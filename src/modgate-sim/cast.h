// The units that the command line names.
#pragma once

#include "modgate-sim/bus.h"
#include "profile/load.h"

// `words` end in NULL: each PROFILE[@ID], followed by its NAME=VALUE settings. Prints any mistake, and
// returns the exit status.
int cast_build(struct bus *bus, const struct profile_path *path, char *const *words);
