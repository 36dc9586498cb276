// Mistakes in users' files, collected so that one run reports them all.
#pragma once

#include "base/buffer.h"

struct position {
    const char *file;
    unsigned line, column; // from 1
};

// Starts zeroed. `text` has a line "file:line:column: cause and fix" for each. A repeated line is kept once,
// and past 50 lines the rest is only counted.
struct problems {
    struct buffer text;
    size_t count;
};

PRINTF_LIKE(3) void problems_add(struct problems *problems, struct position at, const char *format, ...);
void problems_release(struct problems *problems);
