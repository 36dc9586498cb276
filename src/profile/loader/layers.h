// A profile's file and those that it extends.
#pragma once

#include "profile/load.h"
#include "profile/loader/loader.h"

enum {
    LAYER_LIMIT = 8
};

// Starts zeroed.
struct layers {
    const struct node
        *roots[LAYER_LIMIT]; // from the file that extends no other to the one that was asked for
    size_t count;
    const struct node
        *merged; // all keys but points, groups and constraints, which expansion takes from `roots`
};

struct source {
    const char *name, *file;
    const void *bytes; // NULL: those of the file
    size_t length;
    size_t next_folder; // where the search for another profile of the same name starts
};

// Also sets the profile's fingerprint. False if a file is missing or no YAML.
bool layers_read(struct loader *loader, const struct profile_path *path, struct source source,
                 struct layers *layers);
