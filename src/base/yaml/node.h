// A part of a YAML file, which remembers where it stood.
#pragma once

#include "base/yaml/problems.h"

enum node_kind {
    NODE_NULL,
    NODE_SCALAR,
    NODE_LIST,
    NODE_MAP
};

// Aliases and merge keys are resolved, and keys are unique scalars. Nodes may be shared but form no cycle,
// and the tree's size with every alias expanded is bounded.
struct node {
    enum node_kind kind;
    bool quoted;
    struct position at;
    const char *text; // UTF-8, as written; "" for all but scalars
    size_t count;
    const struct node **keys;  // of a map
    const struct node **items; // of a list, or a map's values
};

// NULL if `map` is NULL, no map, or lacks the key.
const struct node *node_get(const struct node *map, const char *key);
// The same for the key itself, which is where a mistake in the entry as a whole belongs.
const struct node *node_key(const struct node *map, const char *key);
