// New YAML trees from old ones. They live in the loader's scratch arena.
#pragma once

#include "profile/loader/loader.h"

// A variable of a repeat, with those of the repeats around it.
struct scope {
    const char *name, *value;
    const struct scope *outer;
};

// Replaces <name> and <Name> in all keys and texts. It spends effort on each node, so that whatever walks the
// result is bounded too. NULL for NULL.
const struct node *tree_substitute(struct loader *loader, const struct node *node, const struct scope *scope);
// Two maps are merged key by key; of anything else `top` wins. Either may be NULL.
const struct node *tree_merge(struct loader *loader, const struct node *base, const struct node *top);
// The items of both lists.
const struct node *tree_join(struct loader *loader, const struct node *first, const struct node *second);
// An empty map or list with room for `capacity` entries.
struct node *tree_create(struct loader *loader, enum node_kind kind, struct position at, size_t capacity);

// What may be written as one item or as a list of them.
static inline size_t tree_item_count(const struct node *node) {
    return node->kind == NODE_LIST ? node->count : 1;
}

static inline const struct node *tree_item(const struct node *node, size_t index) {
    return node->kind == NODE_LIST ? node->items[index] : node;
}
