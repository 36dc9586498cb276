#include "profile/loader/constraints.h"

#include "profile/loader/code.h"
#include "profile/loader/condition.h"

enum {
    ORDER_LIMIT = 64
};

static bool list_holds(struct point_list list, uint32_t point) {
    for (size_t i = 0; i < list.count; i++) {
        if (list.items[i] == point) {
            return true;
        }
    }
    return false;
}

static bool may_join(struct loader *loader, struct point_list order, uint32_t index, struct position at) {
    const struct point *point = &loader->points[index];
    const struct point *first = order.count ? &loader->points[order.items[0]] : point;
    if (point->type == TYPE_STRING ||
        (point->format != FORMAT_NONE && !point_is_time_of_day(point) && !point_is_calendar(point))) {
        return loader_fail(loader, at, "%s is text, which has no order; leave it out", point->name);
    }
    if (point_is_time_of_day(point) != point_is_time_of_day(first) ||
        point_is_calendar(point) != point_is_calendar(first)) {
        return loader_fail(loader, at, "%s cannot be compared with %s; order only numbers, times or dates",
                           point->name, first->name);
    }
    return !list_holds(order, index) ||
           loader_fail(loader, at, "%s is in the order twice; keep one", point->name);
}

static bool read_order(struct loader *loader, const struct node *list, struct point_list *order) {
    if (list->kind != NODE_LIST || list->count < 2 || list->count > ORDER_LIMIT) {
        return loader_fail(loader, list->at, "order must list 2 to %d points, from the least to the greatest",
                           ORDER_LIMIT);
    }
    uint32_t items[ORDER_LIMIT];
    size_t count = 0;
    for (size_t i = 0; i < list->count; i++) {
        uint32_t index = loader_readable_point(loader, list->items[i], "a constraint");
        if (index != NO_POINT &&
            may_join(loader, (struct point_list){items, count}, index, list->items[i]->at)) {
            items[count++] = index;
        }
    }
    *order = (struct point_list){loader_keep(loader, items, count, sizeof(*items)), count};
    return count == list->count;
}

static void read_constraint(struct loader *loader, const struct node *node, struct constraint *constraint) {
    static const char *const keys[] = {"order", "gap", "strict", "drags", "when", NULL};
    if (!read_map(node, "a constraint", keys, loader->problems)) {
        return;
    }
    const struct node *order = loader_require(loader, node, "a constraint", "order");
    bool ordered = order && read_order(loader, order, &constraint->order);
    const struct node *gap = node_get(node, "gap"), *drags = node_get(node, "drags");
    if (read_number(gap, "gap", &constraint->gap, loader->problems) && constraint->gap < 0) {
        problems_add(loader->problems, gap->at, "gap is a distance, so it cannot be negative");
    }
    constraint->strict = loader_flag(loader, node, "strict", false);
    constraint->drags = loader_point(loader, drags);
    if (ordered && constraint->drags != NO_POINT && !list_holds(constraint->order, constraint->drags)) {
        problems_add(loader->problems, drags->at, "drags must name one of the points in the order");
    }
    constraint->when = condition_read(loader, node_get(node, "when"), "when", NO_POINT);
}

void constraints_read(struct loader *loader, const struct clauses *clauses) {
    struct constraint *next = arena_alloc(&loader->profile->arena, clauses->count, sizeof(*next));
    loader->profile->constraints = next;
    loader->profile->constraint_count = clauses->count;
    for (const struct clause *clause = clauses->first; clause; clause = clause->next) {
        read_constraint(loader, clause->value, next++);
    }
}
