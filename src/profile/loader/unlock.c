#include "profile/loader/unlock.h"

#include "profile/loader/condition.h"

#include <string.h>

static int find_part(const struct unlock *unlock, const char *name) {
    for (size_t i = 0; i < unlock->part_count; i++) {
        if (strcmp(unlock->parts[i], name) == 0) {
            return (int)i;
        }
    }
    return -1;
}

static void read_parts(struct loader *loader, const struct node *list, struct unlock *unlock) {
    if (list->kind != NODE_LIST || list->count == 0 || list->count > UNLOCK_PART_LIMIT) {
        problems_add(loader->problems, list->at, "code must list 1 to %d names, such as [password]",
                     UNLOCK_PART_LIMIT);
        return;
    }
    for (size_t i = 0; i < list->count; i++) {
        const struct node *name = list->items[i];
        if (loader_check_name(loader, name, "the part") && find_part(unlock, name->text) >= 0) {
            problems_add(loader->problems, name->at, "code names '%s' twice; rename one", name->text);
        }
        unlock->parts[unlock->part_count++] = loader_keep_text(loader, name->text);
    }
}

static void read_code(struct loader *loader, const struct node *node, struct unlock *unlock) {
    static const char *const types[] = {"u16", "bcd16", NULL};
    const struct protocol *protocol = &loader->profile->protocol;
    const struct node *code = loader_require(loader, node, "unlock", "code");
    if (code) {
        read_parts(loader, code, unlock);
    }
    loader_address(loader, loader_require(loader, node, "unlock", "holding"), 0,
                   unlock->part_count ? (unsigned)unlock->part_count : 1, &unlock->address);
    if (!protocol->functions[16] || unlock->part_count > protocol->max_write) {
        problems_add(loader->problems, node->at,
                     "the code is one write with function 16; allow it in protocol.functions and max_write");
    }
    unlock->type = loader_choice(loader, node, "type", types, 0) ? TYPE_BCD16 : TYPE_U16;
    const char *identity = loader_text(loader, node, "identity", NULL);
    unlock->identity = identity ? find_part(unlock, identity) : -1;
    if (identity && unlock->identity < 0) {
        problems_add(loader->problems, node_get(node, "identity")->at,
                     "identity must be one of the names under code, not '%s'", identity);
    }
}

static void check_none_needs_it(struct loader *loader) {
    for (size_t i = 0; i < loader->profile->point_count; i++) {
        if (loader->points[i].needs_unlock) {
            problems_add(loader->problems, loader->places[i],
                         "%s has needs_unlock, but the profile has no 'unlock'; add one",
                         loader->points[i].name);
        }
    }
}

void unlock_read(struct loader *loader, const struct node *node) {
    static const char *const keys[] = {"holding",   "code",  "type",         "identity",  "open_when",
                                       "time_left", "lasts", "max_attempts", "exception", NULL};
    if (!node) {
        check_none_needs_it(loader);
        return;
    }
    if (!read_map(node, "unlock", keys, loader->problems)) {
        return;
    }
    struct unlock *unlock = arena_alloc(&loader->profile->arena, 1, sizeof(*unlock));
    read_code(loader, node, unlock);
    unlock->open_when =
        condition_read(loader, loader_require(loader, node, "unlock", "open_when"), "open_when", NO_POINT);
    unlock->time_left = loader_readable_point(loader, node_get(node, "time_left"), "time_left");
    unlock->lasts = loader_duration(loader, node, "lasts", DAY, MINUTE);
    unlock->max_attempts = (unsigned)loader_integer(loader, node, "max_attempts", 2, 1000, 3);
    unlock->exception = (uint8_t)loader_integer(loader, node, "exception", 1, UINT8_MAX, 1);
    loader->profile->unlock = unlock;
}
