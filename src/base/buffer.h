// Text that grows.
#pragma once

#include "base/memory.h"

// Starts zeroed. `data` ends in a NUL once anything has been added.
struct buffer {
    char *data;
    size_t length, capacity;
};

void buffer_add(struct buffer *buffer, const void *bytes, size_t length);
void buffer_add_text(struct buffer *buffer, const char *text);
PRINTF_LIKE(2) void buffer_print(struct buffer *buffer, const char *format, ...);
// Adds UTF-8 text as a quoted JSON string.
void buffer_add_json_string(struct buffer *buffer, const char *text);
// Never NULL.
const char *buffer_text(const struct buffer *buffer);
void buffer_clear(struct buffer *buffer);
void buffer_release(struct buffer *buffer);
