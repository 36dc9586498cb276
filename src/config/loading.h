// What the readers of the configuration's sections share. Like base/yaml/read.h, a `*_read` function takes
// NULL for an absent key, and returns true if it stored a value.
#pragma once

#include "base/yaml/read.h"
#include "config/config.h"

enum {
    NAME_LIMIT = 64
};

struct loading {
    struct config *config;
    struct arena *arena;  // the configuration's
    struct arena scratch; // the file's tree, and all else that ends with the loading
    struct problems *problems;
    const char *folder; // the file's
    size_t glob_tries;
};

NEVER_NULL PRINTF_LIKE(2) const char *loading_format(struct loading *loading, const char *format, ...);

// The text is copied into the configuration, and is not empty.
bool text_read(struct loading *loading, const struct node *node, const char *what, const char **out);
// An absolute path.
bool path_read(struct loading *loading, const struct node *node, const char *what, const char **out);
// A name that is safe in a URL, a topic and an id. An unsafe one is reported, but stored all the same.
bool name_read(struct loading *loading, const struct node *node, const char *what, const char **out);
// Makes any text such a name, which may be empty.
void name_make_safe(const char *text, char out[NAME_LIMIT + 1]);

struct items {
    const struct node *const *nodes;
    size_t count;
};

// A list's items. A lone value stands for a list of one.
struct items items_of(struct loading *loading, const struct node *node, const char *what);

// Books `count` tries of a glob against a name. False, and reported once, past what loads in a few seconds.
bool glob_tries_book(struct loading *loading, const struct node *glob, size_t count);
