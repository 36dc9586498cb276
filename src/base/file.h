// Whole files.
#pragma once

#include "base/buffer.h"
#include "base/error.h"

#include <sys/types.h>

// Adds the file's bytes to `content`. On failure errno tells why; EFBIG for more than `limit` bytes.
bool file_read(const char *path, size_t limit, struct buffer *content, struct error *error);
// Replaces the file in one step, and returns only once it would survive a power cut.
bool file_replace(const char *path, const void *bytes, size_t length, mode_t mode, struct error *error);
// Creates the folder and any missing parents.
bool folder_create(const char *path, mode_t mode, struct error *error);
