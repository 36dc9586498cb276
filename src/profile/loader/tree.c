#include "profile/loader/tree.h"

#include <ctype.h>
#include <string.h>

enum {
    BYTES_PER_EFFORT = 32
};

struct node *tree_create(struct loader *loader, enum node_kind kind, struct position at, size_t capacity) {
    struct node *node = arena_alloc(&loader->scratch, 1, sizeof(*node));
    *node = (struct node){.kind = kind, .at = at, .text = ""};
    node->items = arena_alloc(&loader->scratch, capacity, sizeof(*node->items));
    if (kind == NODE_MAP) {
        node->keys = arena_alloc(&loader->scratch, capacity, sizeof(*node->keys));
    }
    return node;
}

// The variable whose name and closing bracket `text` starts with.
static const struct scope *scope_find(const struct scope *scope, const char *text) {
    for (; scope; scope = scope->outer) {
        size_t length = strlen(scope->name);
        if (tolower((unsigned char)*text) == *scope->name &&
            strncmp(text + 1, scope->name + 1, length - 1) == 0 && text[length] == '>') {
            return scope;
        }
    }
    return NULL;
}

static const struct node *substitute_text(struct loader *loader, const struct node *node,
                                          const struct scope *scope) {
    struct buffer text = {0};
    for (const char *next = node->text; *next;) {
        const struct scope *variable = *next == '<' ? scope_find(scope, next + 1) : NULL;
        if (!variable) {
            buffer_add(&text, next++, 1);
            continue;
        }
        size_t start = text.length, length = strlen(variable->value);
        if (!loader_spend(loader, 1 + length / BYTES_PER_EFFORT, node->at)) {
            break;
        }
        buffer_add(&text, variable->value, length);
        if (length > 0 && isupper((unsigned char)next[1])) {
            text.data[start] = (char)toupper((unsigned char)text.data[start]);
        }
        next += strlen(variable->name) + 2;
    }
    struct node *copy = arena_copy(&loader->scratch, node, 1, sizeof(*node));
    copy->text = arena_text(&loader->scratch, buffer_text(&text));
    buffer_release(&text);
    return copy;
}

static struct node *copy_collection(struct loader *loader, const struct node *node, size_t capacity) {
    struct node *copy = tree_create(loader, node->kind, node->at, capacity);
    for (; copy->count < node->count; copy->count++) {
        copy->items[copy->count] = node->items[copy->count];
        if (node->kind == NODE_MAP) {
            copy->keys[copy->count] = node->keys[copy->count];
        }
    }
    return copy;
}

const struct node *tree_substitute(struct loader *loader, const struct node *node,
                                   const struct scope *scope) {
    if (!node || !loader_spend(loader, 1 + strlen(node->text) / BYTES_PER_EFFORT, node->at)) {
        return node;
    }
    if (node->kind == NODE_SCALAR) {
        return scope && strchr(node->text, '<') ? substitute_text(loader, node, scope) : node;
    }
    bool is_map = node->kind == NODE_MAP;
    struct node *copy = NULL;
    for (size_t i = 0; i < node->count; i++) {
        const struct node *key = is_map ? tree_substitute(loader, node->keys[i], scope) : NULL;
        const struct node *item = tree_substitute(loader, node->items[i], scope);
        if (item == node->items[i] && (!is_map || key == node->keys[i])) {
            continue;
        }
        copy = copy ? copy : copy_collection(loader, node, node->count);
        copy->items[i] = item;
        if (is_map) {
            copy->keys[i] = key;
        }
    }
    return copy ? copy : node;
}

const struct node *tree_merge(struct loader *loader, const struct node *base, const struct node *top) {
    if (!base || !top || base->kind != NODE_MAP || top->kind != NODE_MAP) {
        return top ? top : base;
    }
    struct node *merged = copy_collection(loader, base, base->count + top->count);
    merged->at = top->at;
    for (size_t i = 0; i < top->count && loader_spend(loader, 1 + base->count / 16, top->at); i++) {
        size_t place = 0;
        while (place < base->count && strcmp(base->keys[place]->text, top->keys[i]->text) != 0) {
            place++;
        }
        const struct node *below = place < base->count ? base->items[place] : NULL;
        place = below ? place : merged->count++;
        merged->keys[place] = top->keys[i];
        merged->items[place] = tree_merge(loader, below, top->items[i]);
    }
    return merged;
}

const struct node *tree_join(struct loader *loader, const struct node *first, const struct node *second) {
    if (!loader_spend(loader, first->count, second->at)) {
        return first;
    }
    struct node *joined = copy_collection(loader, first, first->count + second->count);
    for (size_t i = 0; i < second->count; i++) {
        joined->items[joined->count++] = second->items[i];
    }
    return joined;
}
