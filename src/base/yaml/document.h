// Strict YAML: a file becomes a tree that remembers where each part stood.
#pragma once

#include "base/arena.h"
#include "base/yaml/problems.h"

#include <stdbool.h>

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
    struct position at;
    const char *text; // UTF-8, as written; "" for all but scalars
    bool quoted;
    size_t count;
    const struct node **keys;  // of a map
    const struct node **items; // of a list, or a map's values
};

// The tree lives in `arena`. NULL if the file is no usable YAML; an empty one gives an empty map.
const struct node *document_read(const char *path, struct arena *arena, struct problems *problems);
const struct node *document_parse(const char *name, const void *bytes, size_t length, struct arena *arena,
                                  struct problems *problems);

// NULL if `map` is NULL, no map, or lacks the key.
const struct node *node_get(const struct node *map, const char *key);
