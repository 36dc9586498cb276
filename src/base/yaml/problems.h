// Mistakes in users' files, collected so that one run reports them all.
#pragma once

#include "base/buffer.h"

#include <stdbool.h>

struct position {
    const char *file;
    unsigned line, column; // from 1
};

// Starts zeroed. `text` has a line "file:line:column: cause and fix" for each. A repeated line is kept once,
// and past 50 lines the rest is only counted.
struct problems {
    struct buffer text;
    size_t count; // grows with every call, so that a reader can tell whether its part had a mistake
    size_t listed, unlisted, listed_length;
};

PRINTF_LIKE(3) void problems_add(struct problems *problems, struct position at, const char *format, ...);
// Ends the line in "; did you mean 'SUGGESTED'?" unless that is NULL.
PRINTF_LIKE(4)
void problems_suggest(struct problems *problems, struct position at, const char *suggested,
                      const char *format, ...);
// Whether further problems are only counted, so that a search for a suggestion would be wasted.
bool problems_full(const struct problems *problems);
void problems_release(struct problems *problems);
