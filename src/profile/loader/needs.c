#include "profile/loader/needs.h"

#include <stdlib.h>

enum {
    READING_PARTS = VIEW_UNIT | VIEW_SCALE | VIEW_OFFSET | VIEW_FAULTS
};

// Gathers one list at a time, without its owner and without duplicates.
struct gathering {
    struct loader *loader;
    uint32_t owner;
    uint32_t *items;
    size_t count;
    bool *held; // one a point
};

static void gather(struct gathering *list, uint32_t point) {
    if (point != list->owner && !list->held[point]) {
        list->held[point] = true;
        list->items[list->count++] = point;
    }
}

static bool gather_spend(struct gathering *list, size_t count) {
    return loader_spend(list->loader, count / 4, list->loader->places[list->owner]);
}

static void gather_condition(struct gathering *list, const struct condition *condition) {
    for (size_t i = 0, count = gather_spend(list, condition->count) ? condition->count : 0; i < count; i++) {
        gather(list, condition->tests[i].point);
    }
}

static struct point_list gather_finish(struct gathering *list) {
    struct point_list kept = {loader_keep(list->loader, list->items, list->count, sizeof(uint32_t)),
                              list->count};
    while (list->count > 0) {
        list->held[list->items[--list->count]] = false;
    }
    return kept;
}

static struct point_list gather_read_needs(struct gathering *list, const struct point *point) {
    gather_condition(list, &point->present);
    for (size_t i = 0; i < point->case_count; i++) {
        const struct point_case *each = &point->cases[i];
        if ((each->parts & READING_PARTS) || each->faulty || each->absent) {
            gather_condition(list, &each->when);
            gather_condition(list, &each->unless);
        }
    }
    return gather_finish(list);
}

static struct point_list gather_write_needs(struct gathering *list, const struct point *point) {
    const struct profile *profile = list->loader->profile;
    for (size_t i = 0; i < point->case_count; i++) {
        gather_condition(list, &point->cases[i].when);
        gather_condition(list, &point->cases[i].unless);
    }
    for (size_t i = 0; i < point->constraints.count; i++) {
        const struct constraint *constraint = &profile->constraints[point->constraints.items[i]];
        gather_condition(list, &constraint->when);
        for (size_t k = 0; k < constraint->order.count; k++) {
            gather(list, constraint->order.items[k]);
        }
    }
    for (size_t i = 0; i < point->count && gather_spend(list, profile->cells[point->cell + i].points.count);
         i++) {
        struct point_list sharers = profile->cells[point->cell + i].points;
        for (size_t k = 0; k < sharers.count; k++) {
            if (profile->points[sharers.items[k]].access == ACCESS_RW) {
                gather(list, sharers.items[k]);
            }
        }
    }
    return gather_finish(list);
}

static struct point_list read_needs_of(const struct profile *profile, size_t index) {
    return profile->points[index].read_needs;
}

static struct point_list order_of(const struct profile *profile, size_t index) {
    return profile->constraints[index].order;
}

// For each point, the indices of those of the `count` lists that hold it.
static const struct point_list *invert(struct loader *loader, size_t count,
                                       struct point_list (*list_of)(const struct profile *, size_t)) {
    size_t point_count = loader->profile->point_count;
    struct buffer *holders = memory_alloc(point_count, sizeof(*holders));
    for (uint32_t i = 0; i < count; i++) {
        struct point_list list = list_of(loader->profile, i);
        for (size_t k = 0; k < list.count; k++) {
            buffer_add(&holders[list.items[k]], &i, sizeof(i));
        }
    }
    struct point_list *inverse = arena_alloc(&loader->scratch, point_count, sizeof(*inverse));
    for (size_t i = 0; i < point_count; i++) {
        inverse[i].count = holders[i].length / sizeof(uint32_t);
        inverse[i].items = loader_keep(loader, holders[i].data, inverse[i].count, sizeof(uint32_t));
        buffer_release(&holders[i]);
    }
    free(holders);
    return inverse;
}

static uint32_t rule_set_of(struct point *points, uint32_t index) {
    while (points[index].rule_set != index) {
        points[index].rule_set = points[points[index].rule_set].rule_set;
        index = points[index].rule_set;
    }
    return index;
}

static void join_rule_sets(struct point *points, size_t count) {
    for (uint32_t i = 0; i < count; i++) {
        points[i].rule_set = i;
    }
    for (uint32_t i = 0; i < count; i++) {
        for (size_t k = 0; k < points[i].write_needs.count; k++) {
            uint32_t a = rule_set_of(points, i), b = rule_set_of(points, points[i].write_needs.items[k]);
            points[a > b ? a : b].rule_set = a > b ? b : a;
        }
    }
    for (uint32_t i = 0; i < count; i++) {
        points[i].rule_set = rule_set_of(points, i);
    }
}

void needs_derive(struct loader *loader) {
    size_t count = loader->profile->point_count;
    struct point *points = loader->points;
    struct gathering list = {.loader = loader,
                             .items = arena_alloc(&loader->scratch, count, sizeof(uint32_t)),
                             .held = arena_alloc(&loader->scratch, count, sizeof(bool))};
    const struct point_list *constraints = invert(loader, loader->profile->constraint_count, order_of);
    for (; list.owner < count; list.owner++) {
        struct point *point = &points[list.owner];
        point->constraints = constraints[list.owner];
        point->read_needs = gather_read_needs(&list, point);
        if (point->access != ACCESS_RO) {
            point->write_needs = gather_write_needs(&list, point);
        }
    }
    const struct point_list *needed_by = invert(loader, count, read_needs_of);
    for (size_t i = 0; i < count; i++) {
        points[i].needed_by = needed_by[i];
    }
    join_rule_sets(points, count);
}
