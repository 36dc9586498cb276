// Memory for things that are released together, such as all parts of a profile.
#pragma once

#include "base/memory.h"

// Starts zeroed.
struct arena {
    struct arena_block *blocks;
};

// Zeroed, and valid until arena_release().
NEVER_NULL void *arena_alloc(struct arena *arena, size_t count, size_t size);
NEVER_NULL void *arena_copy(struct arena *arena, const void *block, size_t count, size_t size);
NEVER_NULL char *arena_text(struct arena *arena, const char *text);
void arena_release(struct arena *arena);
