#include "base/yaml/mapping.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

struct entry {
    const struct node *key, *value;
    bool merged, dropped;
};

struct entries {
    struct entry *items;
    size_t count, capacity;
};

static void entries_add(struct entries *entries, struct entry entry) {
    if (entries->count == entries->capacity) {
        entries->capacity = 2 * entries->capacity + 8;
        entries->items = memory_resize(entries->items, entries->capacity, sizeof(entry));
    }
    entries->items[entries->count++] = entry;
}

static void merge(struct entries *entries, const struct node *value, struct problems *problems) {
    bool several = value->kind == NODE_LIST;
    for (size_t i = 0; i < (several ? value->count : 1); i++) {
        const struct node *map = several ? value->items[i] : value;
        if (map->kind != NODE_MAP) {
            problems_add(problems, value->at,
                         "'<<' takes an alias of a map, or a list of them: <<: [*a, *b]");
            continue;
        }
        for (size_t j = 0; j < map->count; j++) {
            entries_add(entries, (struct entry){map->keys[j], map->items[j], .merged = true});
        }
    }
}

// YAML reads {scale: 0,1} as a scale of 0 and a key "1" without a value.
static bool splits_at_decimal_comma(const struct node *const *pair) {
    const struct node *whole = pair[1], *fraction = pair[2];
    size_t length = strlen(whole->text);
    return length > 0 && !whole->quoted && isdigit((unsigned char)whole->text[length - 1]) &&
           !fraction->quoted && isdigit((unsigned char)fraction->text[0]) && pair[3]->kind == NODE_NULL &&
           fraction->at.line == whole->at.line && fraction->at.column == whole->at.column + length + 1;
}

// Gives the value that it would have outside braces, so that its reader can name the mistake.
static const struct node *rejoin(const struct node *whole, const struct node *fraction, struct arena *arena) {
    struct node *joined = arena_copy(arena, whole, 1, sizeof(*whole));
    char *text = text_format("%s,%s", whole->text, fraction->text);
    joined->text = arena_text(arena, text);
    free(text);
    return joined;
}

// Among equal keys the winner comes first: the map's own, else the first that was merged.
static int compare_entries(const void *left, const void *right) {
    const struct entry *a = *(struct entry *const *)left, *b = *(struct entry *const *)right;
    int order = strcmp(a->key->text, b->key->text);
    if (order == 0) {
        order = a->merged - b->merged;
    }
    return order ? order : (a > b) - (a < b);
}

static void drop_duplicates(struct entries *entries, struct problems *problems) {
    struct entry **sorted = memory_alloc(entries->count, sizeof(*sorted));
    for (size_t i = 0; i < entries->count; i++) {
        sorted[i] = &entries->items[i];
    }
    qsort(sorted, entries->count, sizeof(*sorted), compare_entries);
    for (size_t i = 1, winner = 0; i < entries->count; i++) {
        const struct node *key = sorted[i]->key;
        if (strcmp(key->text, sorted[winner]->key->text) != 0) {
            winner = i;
            continue;
        }
        sorted[i]->dropped = true;
        if (!sorted[i]->merged) {
            problems_add(problems, key->at, "duplicate key '%.80s': it is also on line %u; keep one of them",
                         key->text, sorted[winner]->key->at.line);
        }
    }
    free(sorted);
}

void mapping_fill(struct node *map, const struct node *const *children, size_t count, struct arena *arena,
                  struct problems *problems) {
    struct entries entries = {0};
    for (size_t i = 0; i + 1 < count; i += 2) {
        struct entry entry = {.key = children[i], .value = children[i + 1]};
        if (entry.key->kind != NODE_SCALAR) {
            problems_add(problems, entry.key->at, "a key must be a word or a number");
            continue;
        }
        if (!entry.key->quoted && strcmp(entry.key->text, "<<") == 0) {
            merge(&entries, entry.value, problems);
            entry.dropped = true;
        } else if (i + 3 < count && splits_at_decimal_comma(&children[i])) {
            entry.value = rejoin(entry.value, children[i + 2], arena);
            i += 2;
        }
        entries_add(&entries, entry);
    }
    drop_duplicates(&entries, problems);
    map->keys = arena_alloc(arena, entries.count, sizeof(*map->keys));
    map->items = arena_alloc(arena, entries.count, sizeof(*map->items));
    for (size_t i = 0; i < entries.count; i++) {
        if (!entries.items[i].dropped) {
            map->keys[map->count] = entries.items[i].key;
            map->items[map->count++] = entries.items[i].value;
        }
    }
    free(entries.items);
}
