// Strict YAML: a file becomes a tree of nodes.
#pragma once

#include "base/arena.h"
#include "base/yaml/node.h"

enum {
    DOCUMENT_SIZE_LIMIT = 4 << 20,
    DOCUMENT_DEPTH_LIMIT = 32,
    DOCUMENT_NODE_LIMIT = 1000000, // with every alias expanded; a long text counts as several
};

// The tree lives in `arena`. NULL if the file is no usable YAML; an empty one gives an empty map.
// After a lesser mistake, such as a duplicate key, there is a tree too, so that one run finds the others.
const struct node *document_read(const char *path, struct arena *arena, struct problems *problems);
const struct node *document_parse(const char *name, const void *bytes, size_t length, struct arena *arena,
                                  struct problems *problems);
