#include "profile/loader/cases.h"

#include "profile/loader/condition.h"
#include "profile/loader/view.h"

#include <stdlib.h>
#include <string.h>

static const char *const case_keys[] = {"when",     "unless",  "unit",        "scale",  "offset",
                                        "decimals", "min",     "max",         "step",   "fault",
                                        "faulty",   "absent",  "summer_time", "locked", "wrong_state",
                                        "invalid",  "writing", "exception",   NULL};

static bool is_own(const struct draft *draft, const struct node *node) {
    const struct node *own = node_get(draft->entry, "cases");
    for (size_t i = 0; own && i < own->count; i++) {
        if (own->items[i] == node) {
            return true;
        }
    }
    return false;
}

// The case's keys for the view, less those that do not suit the point.
static const struct node *suitable_view_keys(struct loader *loader, const struct draft *draft,
                                             const struct point *point, const struct node *node) {
    struct node *suitable = tree_create(loader, NODE_MAP, node->at, node->count);
    for (size_t i = 0; i < node->count; i++) {
        for (const char *const *key = view_keys; *key; key++) {
            if (strcmp(*key, node->keys[i]->text) != 0) {
                continue;
            }
            const char *objection = view_objection(point, *key);
            if (!objection) {
                suitable->keys[suitable->count] = node->keys[i];
                suitable->items[suitable->count++] = node->items[i];
            } else if (is_own(draft, node)) {
                problems_add(loader->problems, node->items[i]->at, "'%s' %s", *key, objection);
            }
        }
    }
    return suitable;
}

static void read_refusal(struct loader *loader, const struct point *point, const struct node *node,
                         struct point_case *out) {
    static const char *const keys[] = {
        [REFUSAL_INVALID] = "invalid", [REFUSAL_LOCKED] = "locked", [REFUSAL_WRONG_STATE] = "wrong_state"};
    for (enum refusal_kind kind = REFUSAL_INVALID; kind < LENGTH(keys); kind++) {
        const struct node *reason = node_get(node, keys[kind]);
        if (reason && out->refusal != REFUSAL_NONE) {
            problems_add(loader->problems, reason->at, "this case has both %s and %s; keep one",
                         keys[out->refusal], keys[kind]);
        } else if (reason) {
            out->refusal = kind;
            out->reason = loader_phrase(loader, node, keys[kind], "why, and what to do");
        }
    }
    const struct node *writing = node_get(node, "writing"), *exception = node_get(node, "exception");
    if (out->refusal == REFUSAL_NONE) {
        if (writing || exception) {
            problems_add(loader->problems, writing ? writing->at : exception->at,
                         "this belongs to a refusal; add locked, wrong_state or invalid, with the reason");
        }
        return;
    }
    if (writing) {
        matcher_read(loader, point, writing, &out->writing);
    }
    int usual = out->refusal == REFUSAL_LOCKED ? 0 : loader->profile->protocol.invalid_value_exception;
    out->exception = (uint8_t)loader_integer(loader, node, "exception", 1, UINT8_MAX, usual);
}

// False for a case that means nothing to this point.
static bool read_case(struct loader *loader, const struct draft *draft, const struct point *point,
                      const struct node *node, struct point_case *out) {
    size_t before = loader->problems->count;
    if (!read_map(node, "a case", case_keys, loader->problems)) {
        return false;
    }
    out->when = condition_read(loader, node_get(node, "when"), "when", NO_POINT);
    out->unless = condition_read(loader, node_get(node, "unless"), "unless", NO_POINT);
    out->view = point->view;
    out->parts = view_read(loader, suitable_view_keys(loader, draft, point, node), point,
                           draft_get(draft, "decimals") != NULL, &out->view);
    if (point->format == FORMAT_CLOCK && node_get(node, "summer_time")) {
        out->view.summer_time = loader_flag(loader, node, "summer_time", false);
        out->parts |= VIEW_SUMMER_TIME;
    }
    out->faulty = loader_flag(loader, node, "faulty", false);
    out->absent = loader_flag(loader, node, "absent", false);
    out->writing.negated = true;
    if (point->access != ACCESS_RO) {
        read_refusal(loader, point, node, out);
    }
    bool matters = out->parts || out->faulty || out->absent || out->refusal != REFUSAL_NONE;
    if (!matters && loader->problems->count == before && is_own(draft, node)) {
        problems_add(loader->problems, node->at,
                     "this case changes nothing; give it an effect such as faulty: true (a refusal needs a "
                     "writable point, and summer_time a clock)");
    }
    return matters;
}

static void read_present(struct loader *loader, const struct draft *draft, struct point *point) {
    // A group's condition may test one of its own points, which is then there in any case.
    const struct node *present = draft_get(draft, "present");
    point->present = condition_read(loader, present, "present", (uint32_t)(point - loader->points));
    if (node_get(node_get(draft->entry, "present"), point->name)) {
        problems_add(loader->problems, draft_at(draft, "present"),
                     "%s must be present to be tested; use a case with absent: true", point->name);
    }
}

void cases_read(struct loader *loader, const struct draft *draft, struct point *point) {
    read_present(loader, draft, point);
    const struct node *list = draft_get(draft, "cases");
    if (!list || !loader_spend(loader, list->count * (4 + list->count / 256), list->at)) {
        return;
    }
    struct point_case *cases = memory_alloc(list->count, sizeof(*cases));
    for (size_t i = 0; i < list->count; i++) {
        struct point_case *next = memset(&cases[point->case_count], 0, sizeof(*cases));
        point->case_count += read_case(loader, draft, point, list->items[i], next);
    }
    point->cases = loader_keep(loader, cases, point->case_count, sizeof(*cases));
    free(cases);
}
