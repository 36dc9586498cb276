// The table of commands.
#pragma once

#include "modgatectl/command.h"

// In the order of the help, and ending in NULL.
extern const struct command *const commands[];
