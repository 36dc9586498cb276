// Files that are compiled into the program. embed.py writes the table from the list in meson.build.
#pragma once

#include <stddef.h>

struct embedded_file {
    const char *name; // its path below this folder; NULL ends the table
    const unsigned char *bytes;
    size_t length;
};

extern const struct embedded_file embedded_files[];
