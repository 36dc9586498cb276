#include "profile/loader/draft.h"

#include "base/suggest.h"

#include <string.h>

enum {
    TEMPLATE_DEPTH_LIMIT = 8
};

#define WRITE_KEYS                                                                                           \
    "sends", "zero_below", "volatile", "readback_delay", "confirm", "changes", "after_write",                \
        "needs_unlock", "single_write", "backup"

const char *const write_keys[] = {WRITE_KEYS, NULL};

static const char *const point_keys[] = {
    "coil",    "discrete",    "input",       "holding",  "type",    "order",    "count", "bits",
    "title",   "description", "unit",        "scale",    "offset",  "decimals", "enum",  "labels",
    "fault",   "format",      "fields",      "pattern",  "counter", "class",    "level", "poll",
    "present", "read_alone",  "read_clears", "identity", "access",  "min",      "max",   "step",
    "default", "typical",     "follows",     "cases",    "like",    WRITE_KEYS, NULL};

static bool is_among(const char *word, const char *const *words) {
    while (*words && strcmp(*words, word) != 0) {
        words++;
    }
    return *words != NULL;
}

bool draft_check_keys(struct loader *loader, const struct node *keys, const char *what) {
    return read_map(keys, what, point_keys, loader->problems);
}

void draft_remove(struct draft *draft, const char *key) {
    struct node *map = draft->keys;
    for (size_t i = 0; i < map->count; i++) {
        if (strcmp(map->keys[i]->text, key) == 0) {
            map->count--;
            map->keys[i] = map->keys[map->count];
            map->items[i] = map->items[map->count];
            return;
        }
    }
}

static void set_key(struct loader *loader, struct draft *draft, const struct node *key,
                    const struct node *value) {
    if (strcmp(key->text, "cases") == 0 && value->kind != NODE_NULL) {
        if (!read_list(value, "cases", loader->problems)) {
            return;
        }
        const struct node *earlier = draft_get(draft, "cases");
        value = earlier && earlier->kind == NODE_LIST ? tree_join(loader, earlier, value) : value;
    }
    // A null takes an inherited key away. With nothing to take it is a forgotten value, kept to be reported.
    bool takes_away = value->kind == NODE_NULL && draft_get(draft, key->text);
    draft_remove(draft, key->text);
    if (!takes_away) {
        draft->keys->keys[draft->keys->count] = key;
        draft->keys->items[draft->keys->count++] = value;
    }
}

static const struct node *find_template(struct loader *loader, const struct node *templates,
                                        const struct node *name) {
    struct suggestion suggestion = {0};
    size_t count = templates && templates->kind == NODE_MAP ? templates->count : 0;
    if (!read_text(name, "like", &suggestion.typed, loader->problems) ||
        !loader_spend(loader, count / 64, name->at)) {
        return NULL;
    }
    const struct node *template = node_get(templates, name->text);
    if (template) {
        return template;
    }
    bool searched = loader_may_suggest(loader, count);
    for (size_t i = 0; searched && i < count; i++) {
        suggestion_offer(&suggestion, templates->keys[i]->text);
    }
    problems_suggest(loader->problems, name->at, suggestion.best, "there is no '%s' under templates",
                     name->text);
    return NULL;
}

bool draft_gives_address(const struct node *keys) {
    for (size_t table = 0; table < TABLE_COUNT; table++) {
        if (node_get(keys, table_names[table])) {
            return true;
        }
    }
    return false;
}

static bool add_keys(struct loader *loader, struct draft *draft, const struct node *keys,
                     const struct node *templates, const struct scope *scope, unsigned depth) {
    if (loader->stopped || keys->kind != NODE_MAP) {
        return keys->kind == NODE_NULL;
    }
    bool whole = true;
    const struct node *like = node_get(keys, "like");
    for (size_t i = 0; like && whole && i < tree_item_count(like); i++) {
        const struct node *template = find_template(loader, templates, tree_item(like, i));
        if (template && depth == TEMPLATE_DEPTH_LIMIT) {
            return loader_fail(
                loader, like->at,
                "templates are like each other in a circle, or more than %d deep; remove a 'like'",
                TEMPLATE_DEPTH_LIMIT);
        }
        whole = template && add_keys(loader, draft, tree_substitute(loader, template, scope), templates,
                                     scope, depth + 1);
    }
    for (size_t table = 0; table < TABLE_COUNT && draft_gives_address(keys); table++) {
        draft_remove(draft, table_names[table]);
    }
    for (size_t i = 0; i < keys->count; i++) {
        if (is_among(keys->keys[i]->text, point_keys)) {
            set_key(loader, draft, keys->keys[i], keys->items[i]);
        } else {
            whole = false;
        }
    }
    return whole;
}

static const struct node *add_substituted(struct loader *loader, struct draft *draft, const struct node *keys,
                                          const struct node *templates, const struct scope *scope) {
    if (!draft->keys) {
        draft->keys = tree_create(loader, NODE_MAP, draft->name->at, LENGTH(point_keys));
    }
    keys = tree_substitute(loader, keys, scope);
    draft->broken |= !add_keys(loader, draft, keys, templates, scope, 0);
    return keys;
}

void draft_add(struct loader *loader, struct draft *draft, const struct node *keys,
               const struct node *templates, const struct scope *scope) {
    add_substituted(loader, draft, keys, templates, scope);
}

void draft_add_entry(struct loader *loader, struct draft *draft, const struct node *entry,
                     const struct node *templates, const struct scope *scope) {
    draft_check_keys(loader, entry, "a point");
    draft->entry = add_substituted(loader, draft, entry, templates, scope);
    if (draft_gives_address(entry) && !scope) {
        draft->shift = 0;
    }
}

struct position draft_at(const struct draft *draft, const char *key) {
    const struct node *value = draft_get(draft, key);
    return value ? value->at : draft->name->at;
}

void draft_exclude(struct loader *loader, struct draft *draft, const char *key, const char *why) {
    if (draft_get(draft, key) && node_get(draft->entry, key)) {
        problems_add(loader->problems, draft_at(draft, key), "'%s' %s", key, why);
    }
    draft_remove(draft, key);
}
