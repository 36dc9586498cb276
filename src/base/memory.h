// Allocation that cannot fail. Every input has a size limit, so running out of memory is a fault of the
// host: the process aborts and its supervisor starts it again.
#pragma once

#include <stddef.h>

#define LENGTH(array) (sizeof(array) / sizeof((array)[0]))
#define PRINTF_LIKE(index) __attribute__((format(printf, index, (index) + 1), nonnull(index)))
#define NEVER_NULL __attribute__((returns_nonnull))

// Zeroed; release with free().
NEVER_NULL void *memory_alloc(size_t count, size_t size);
NEVER_NULL void *memory_resize(void *block, size_t count, size_t size);
NEVER_NULL void *memory_copy(const void *block, size_t count, size_t size);
NEVER_NULL char *text_copy(const char *text);
NEVER_NULL PRINTF_LIKE(1) char *text_format(const char *format, ...);

// Prints into a fixed array. What does not fit is cut between characters, so the result stays UTF-8.
PRINTF_LIKE(3) void text_print(char *out, size_t size, const char *format, ...);
// Drops an incomplete UTF-8 character from the end.
void text_mend_end(char *text);
