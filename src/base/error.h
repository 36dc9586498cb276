// A failure in words, which gains context on its way up.
#pragma once

#include "base/memory.h"

#include <stdbool.h>

enum {
    ERROR_SIZE = 512
};

struct error {
    char text[ERROR_SIZE];
};

// Both return false, so that a failing function can end in `return error_set(...)`.
PRINTF_LIKE(2) bool error_set(struct error *error, const char *format, ...);
// Puts "CONTEXT: " before the text.
PRINTF_LIKE(2) bool error_prefix(struct error *error, const char *format, ...);
