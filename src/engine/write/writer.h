// What the writes to one device share.
#pragma once

#include "base/allowance.h"

// Starts zeroed, but for the folder.
struct writer {
    const char *state_dir;
    struct allowance *budgets; // one a point, from the first write on
};
