#include "base/yaml/node.h"

#include <string.h>

static bool find(const struct node *map, const char *key, size_t *index) {
    for (*index = 0; map && map->kind == NODE_MAP && *index < map->count; ++*index) {
        if (strcmp(map->keys[*index]->text, key) == 0) {
            return true;
        }
    }
    return false;
}

const struct node *node_get(const struct node *map, const char *key) {
    size_t index;
    return find(map, key, &index) ? map->items[index] : NULL;
}

const struct node *node_key(const struct node *map, const char *key) {
    size_t index;
    return find(map, key, &index) ? map->keys[index] : NULL;
}
