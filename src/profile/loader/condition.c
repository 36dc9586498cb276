#include "profile/loader/condition.h"

#include "profile/codec.h"
#include "profile/loader/code.h"
#include "profile/loader/tree.h"

#include <string.h>

static bool has_label(const struct point *point, const char *name) {
    for (size_t i = 0; i < point->label_count; i++) {
        if (strcmp(point->labels[i].name, name) == 0) {
            return true;
        }
    }
    return false;
}

static bool add_bounds(struct loader *loader, const struct point *point, const struct node *node,
                       struct buffer *ranges) {
    static const char *const keys[] = {"min", "max", "not", NULL};
    size_t before = loader->problems->count;
    read_map(node, "a test", keys, loader->problems);
    if (node->count == 0 || node_get(node, "not")) {
        return loader_fail(loader, node->at,
                           "a test is a value, a list, {min: A, max: B}, {not: TEST} or any");
    }
    // With a negative scale the least value has the greatest code.
    bool falls = point->view.scale.digits < 0;
    const struct node *low = node_get(node, falls ? "max" : "min"),
                      *high = node_get(node, falls ? "min" : "max");
    struct code_range range = {INT64_MIN, INT64_MAX}, limits = code_limits(point);
    if (loader->problems->count > before || (low && !code_read(loader, point, low, ROUND_UP, &range.low)) ||
        (high && !code_read(loader, point, high, ROUND_DOWN, &range.high))) {
        return false;
    }
    buffer_add(ranges, &range, sizeof(range));
    return (range.low <= range.high && range.low <= limits.high && range.high >= limits.low) ||
           loader_fail(loader, node->at, "no value of %s passes this test; check min and max", point->name);
}

static bool add_value(struct loader *loader, const struct point *point, const struct node *node,
                      struct buffer *ranges) {
    struct code_range range = {0};
    if (!code_read(loader, point, node, ROUND_NEVER, &range.low)) {
        return false;
    }
    range.high = range.low;
    buffer_add(ranges, &range, sizeof(range));
    // Several codes may share a label.
    for (const struct label *label = point->labels; label && label < point->labels + point->label_count;
         label++) {
        if (label->code != range.low && strcmp(label->name, node->text) == 0) {
            buffer_add(ranges, &(struct code_range){label->code, label->code}, sizeof(range));
        }
    }
    return true;
}

bool matcher_read(struct loader *loader, const struct point *point, const struct node *node,
                  struct matcher *matcher) {
    if (node->count == 1 && node_get(node, "not")) {
        bool read = matcher_read(loader, point, node->items[0], matcher);
        matcher->negated = !matcher->negated;
        return read;
    }
    if (strcmp(node->text, "any") == 0 && !has_label(point, "any")) {
        *matcher = (struct matcher){.negated = true};
        return true;
    }
    if (!codec_has_code(point)) {
        return loader_fail(loader, node->at,
                           "%s is a float or text, which cannot be tested; add a point for its raw register",
                           point->name);
    }
    struct buffer ranges = {0};
    bool read = tree_item_count(node) > 0 || loader_fail(loader, node->at, "the list is empty; give a value");
    for (size_t i = 0; i < tree_item_count(node); i++) {
        const struct node *item = tree_item(node, i);
        read &= item->kind == NODE_MAP ? add_bounds(loader, point, item, &ranges)
                                       : add_value(loader, point, item, &ranges);
    }
    size_t count = ranges.length / sizeof(struct code_range);
    *matcher =
        (struct matcher){loader_keep(loader, ranges.data, count, sizeof(struct code_range)), count, false};
    buffer_release(&ranges);
    return read;
}

struct condition condition_read(struct loader *loader, const struct node *node, const char *what,
                                uint32_t skipped) {
    if (!read_map(node, what, NULL, loader->problems)) {
        return (struct condition){0};
    }
    if (node->count == 0) {
        problems_add(loader->problems, node->at, "%s tests nothing; write {POINT: VALUE}", what);
    }
    struct test *tests = arena_alloc(&loader->scratch, node->count, sizeof(*tests));
    size_t count = 0;
    for (size_t i = 0; i < node->count; i++) {
        if (skipped != NO_POINT && profile_find(loader->profile, node->keys[i]->text) == skipped) {
            continue;
        }
        uint32_t point = loader_readable_point(loader, node->keys[i], what);
        if (point != NO_POINT &&
            matcher_read(loader, &loader->points[point], node->items[i], &tests[count].matcher)) {
            tests[count++].point = point;
        }
    }
    return (struct condition){loader_keep(loader, tests, count, sizeof(*tests)), count};
}
