#include "profile/loader/simulation.h"

#include "profile/codec.h"
#include "profile/loader/code.h"

#include <math.h>

static bool read_raw_words(struct loader *loader, const struct point *point, const struct node *list,
                           uint16_t *words) {
    if (tree_item_count(list) != point->count) {
        return loader_fail(loader, list->at, "the default of %s is a list of its registers: give %u of them",
                           point->name, point->count);
    }
    for (size_t i = 0; i < point->count; i++) {
        int64_t word = 0, max = table_holds_bits(point->table) ? 1 : UINT16_MAX;
        read_integer(tree_item(list, i), "a register", 0, max, &word, loader->problems);
        words[i] = (uint16_t)word;
    }
    return true;
}

static bool encode_default(struct loader *loader, const struct point *point, const struct node *node,
                           uint16_t *words) {
    struct error error = {"it is too long"};
    bool done = false;
    if (codec_has_code(point)) {
        int64_t code = 0;
        if (!code_read(loader, point, node, ROUND_NEVER, &code)) {
            return false;
        }
        codec_put_code(point, code, words);
        done =
            point->access != ACCESS_RW || point->is_enum || codec_check(point, &point->view, words, &error);
    } else {
        const char *text = NULL;
        struct value value;
        if (!read_text(node, "default", &text, loader->problems)) {
            return false;
        }
        done = (point_is_number(point) ? value_parse(&value, text) : value_set_text(&value, text)) &&
               codec_encode(point, &point->view, &value, clock_wall(), words, &error);
    }
    return done || loader_fail(loader, node->at, "the default does not suit %s: %s", point->name, error.text);
}

static void read_default(struct loader *loader, const struct node *node, struct point *point) {
    uint16_t words[POINT_REGISTER_LIMIT] = {0};
    point->has_default = node->kind == NODE_LIST || point->format == FORMAT_PATTERN
                             ? read_raw_words(loader, point, node, words)
                             : encode_default(loader, point, node, words);
    point->default_words = loader_keep(loader, words, point->count, sizeof(*words));
}

static void read_typical(struct loader *loader, const struct node *list, struct point *point) {
    if (list->kind != NODE_LIST || list->count != 2) {
        problems_add(loader->problems, list->at, "typical must be two numbers, [low, high]");
        return;
    }
    read_number(list->items[0], "typical", &point->typical_low, loader->problems);
    read_number(list->items[1], "typical", &point->typical_high, loader->problems);
    if (point->typical_low > point->typical_high) {
        problems_add(loader->problems, list->at, "typical is [low, high]; swap the numbers");
    }
}

static void read_follows(struct loader *loader, const struct node *name, struct point *point) {
    point->follows = loader_point(loader, name);
    if (point->follows == NO_POINT) {
        return;
    }
    const struct point *leader = &loader->points[point->follows];
    if (leader == point || !codec_has_code(leader) || !codec_has_code(point)) {
        problems_add(loader->problems, name->at,
                     "follows joins two different points, neither a float nor text");
    }
}

void simulation_read(struct loader *loader, struct draft *draft, struct point *point) {
    point->typical_low = point->typical_high = NAN;
    if (!point_is_number(point)) {
        draft_exclude(loader, draft, "typical", "needs a number, which this point is not; use default");
    }
    if (draft_get(draft, "default")) {
        read_default(loader, draft_get(draft, "default"), point);
    }
    if (draft_get(draft, "typical")) {
        read_typical(loader, draft_get(draft, "typical"), point);
    }
    read_follows(loader, draft_get(draft, "follows"), point);
}
