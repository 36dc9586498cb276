// The entries of a map: merge keys resolved, duplicates refused, the file's order kept.
#pragma once

#include "base/arena.h"
#include "base/yaml/node.h"

// `children` are the keys and values in turn, as the file has them.
void mapping_fill(struct node *map, const struct node *const *children, size_t count, struct arena *arena,
                  struct problems *problems);
