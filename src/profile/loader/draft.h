// A point's keys, gathered from its groups' defaults, its templates and its own entries.
#pragma once

#include "profile/loader/tree.h"

struct draft {
    const struct node *name;
    const char *group;
    struct node *keys;        // a map of all that applies
    const struct node *entry; // the keys that were written for this very point; the others are inherited
    int64_t shift;            // what repeats add to its address
    size_t layer;             // the last file that names it
    bool broken;
    struct draft *next;
};

// The keys that only a writable point can use.
extern const char *const write_keys[];

// Whether `keys` is a map of point keys. Reports those that are unknown.
bool draft_check_keys(struct loader *loader, const struct node *keys, const char *what);
bool draft_gives_address(const struct node *keys);
// Lays `keys`, over the templates that they name, on those that the draft has.
void draft_add(struct loader *loader, struct draft *draft, const struct node *keys,
               const struct node *templates, const struct scope *scope);
// Likewise, for the point's own entry.
void draft_add_entry(struct loader *loader, struct draft *draft, const struct node *entry,
                     const struct node *templates, const struct scope *scope);

static inline const struct node *draft_get(const struct draft *draft, const char *key) {
    return node_get(draft->keys, key);
}

// Where the key's value stands, or else the point's name.
struct position draft_at(const struct draft *draft, const char *key);
void draft_remove(struct draft *draft, const char *key);
// Removes a key that does not suit the point. If it is not just inherited, that is a mistake: "KEY `why`".
void draft_exclude(struct loader *loader, struct draft *draft, const char *key, const char *why);
