#include "profile/loader/line.h"

#include "profile/loader/tree.h"

enum {
    BAUD_MIN = 50,
    BAUD_MAX = 4000000
};

static void read_bauds(struct loader *loader, const struct node *list, struct profile *profile) {
    if (!read_list(list, "bauds", loader->problems)) {
        return;
    }
    uint32_t *bauds = arena_alloc(&profile->arena, list->count, sizeof(*bauds));
    bool listed = false;
    for (size_t i = 0; i < list->count; i++) {
        int64_t baud = profile->line.baud;
        read_integer(list->items[i], "a baud rate", BAUD_MIN, BAUD_MAX, &baud, loader->problems);
        bauds[i] = (uint32_t)baud;
        listed = listed || baud == profile->line.baud;
    }
    if (!listed && list->count > 0) {
        problems_add(loader->problems, list->at, "bauds lacks the factory rate, %u; add it, or set line.baud",
                     (unsigned)profile->line.baud);
    }
    profile->bauds = bauds;
    profile->baud_count = list->count;
}

static void read_framings(struct loader *loader, const struct node *list, struct profile *profile) {
    // By stop bits, then in the order of enum parity.
    static const char *const names[] = {"8N1", "8E1", "8O1", "8N2", "8E2", "8O2", NULL};
    if (!read_list(list, "framings", loader->problems)) {
        return;
    }
    struct framing *framings = arena_alloc(&profile->arena, list->count, sizeof(*framings));
    int factory = (profile->line.stop_bits - 1) * 3 + (int)profile->line.parity;
    bool listed = false;
    for (size_t i = 0; i < list->count; i++) {
        int choice = factory;
        read_choice(list->items[i], "a framing", names, &choice, loader->problems);
        framings[i] = (struct framing){choice % 3, (uint8_t)(1 + choice / 3)};
        listed = listed || choice == factory;
    }
    if (!listed && list->count > 0) {
        problems_add(loader->problems, list->at,
                     "framings lacks the factory setting, %s; add it, or set line.parity and line.stop_bits",
                     names[factory]);
    }
    profile->framings = framings;
    profile->framing_count = list->count;
}

static void read_unit_ids(struct loader *loader, const struct node *list, struct profile *profile) {
    profile->unit_ids.negated = !list;
    if (!list) {
        return;
    }
    size_t count = tree_item_count(list);
    struct code_range *ranges = arena_alloc(&profile->arena, count, sizeof(*ranges));
    bool read = true;
    for (size_t i = 0; i < count; i++) {
        read &= loader_range(loader, tree_item(list, i), "a unit id", (struct code_range){0, UINT8_MAX},
                             &ranges[i]);
    }
    profile->unit_ids = (struct matcher){ranges, count, false};
    if (read && !matcher_accepts(&profile->unit_ids, profile->unit_id)) {
        problems_add(loader->problems, list->at, "unit_ids lacks the factory id, %u; add it, or set unit_id",
                     profile->unit_id);
    }
}

void line_read(struct loader *loader, const struct node *root) {
    static const char *const keys[] = {"baud", "parity", "stop_bits", "bauds", "framings", NULL};
    struct profile *profile = loader->profile;
    const struct node *line = node_get(root, "line");
    read_map(line, "line", keys, loader->problems);
    profile->line.baud = (uint32_t)loader_integer(loader, line, "baud", BAUD_MIN, BAUD_MAX, 9600);
    profile->line.parity = loader_choice(loader, line, "parity", parity_names, PARITY_EVEN);
    profile->line.stop_bits = (uint8_t)loader_integer(loader, line, "stop_bits", 1, 2, 1);
    read_bauds(loader, node_get(line, "bauds"), profile);
    read_framings(loader, node_get(line, "framings"), profile);
    profile->unit_id = (uint8_t)loader_integer(loader, root, "unit_id", 0, UINT8_MAX, 1);
    read_unit_ids(loader, node_get(root, "unit_ids"), profile);
}
