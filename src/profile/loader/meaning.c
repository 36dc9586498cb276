#include "profile/loader/meaning.h"

#include "profile/codec.h"
#include "profile/loader/code.h"
#include "profile/loader/view.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static bool read_label(struct loader *loader, const struct point *point, const struct node *code,
                       const struct node *name, struct label *label) {
    struct code_range limits = code_limits(point);
    if (!read_integer(code, "a label's code", limits.low, limits.high, &label->code, loader->problems) ||
        !loader_check_name(loader, name, "the label")) {
        return false;
    }
    size_t digits = strspn(name->text, "0123456789");
    if (!name->text[digits] && digits > 1 && name->text[0] == '0') {
        return loader_fail(loader, name->at, "the label '%s' is served as a number; remove its leading zeros",
                           name->text);
    }
    label->name = loader_keep_text(loader, name->text);
    return true;
}

static bool is_distinct(struct loader *loader, const struct point *point, const struct label *labels,
                        size_t count, struct position at) {
    const struct label *last = &labels[count];
    for (size_t i = 0; i < count; i++) {
        if (labels[i].code == last->code) {
            return loader_fail(loader, at, "code %" PRId64 " is already '%s'; keep one", last->code,
                               labels[i].name);
        }
        // Kept texts are equal only if their addresses are.
        if (labels[i].name == last->name && point->access != ACCESS_RO) {
            return loader_fail(loader, at, "'%s' names two codes, so a write of it is unclear; rename one",
                               last->name);
        }
    }
    return true;
}

static void read_labels(struct loader *loader, const struct node *map, const char *what,
                        struct point *point) {
    if (!read_map(map, what, NULL, loader->problems)) {
        return;
    }
    if (map->count == 0) {
        problems_add(loader->problems, map->at, "%s is empty; map codes to labels, as in {0: off, 1: on}",
                     what);
    }
    struct label *labels = memory_alloc(map->count, sizeof(*labels));
    size_t count = 0;
    for (size_t i = 0; i < map->count && loader_spend(loader, i / 256, map->at); i++) {
        count += read_label(loader, point, map->keys[i], map->items[i], &labels[count]) &&
                 is_distinct(loader, point, labels, count, map->keys[i]->at);
    }
    point->labels = loader_keep(loader, labels, count, sizeof(*labels));
    point->label_count = count;
    free(labels);
}

static void read_enum_or_labels(struct loader *loader, struct draft *draft, struct point *point) {
    if (!codec_has_code(point) || point->format != FORMAT_NONE) {
        draft_exclude(loader, draft, "enum", "needs a whole number without a format");
    }
    point->is_enum = draft_get(draft, "enum") != NULL;
    if (point->is_enum) {
        draft_exclude(loader, draft, "labels", "cannot stand beside enum; move its codes there");
    } else if (!codec_has_code(point) || point->type == TYPE_BOOL) {
        draft_exclude(loader, draft, "labels", "needs a whole number or a time of day; for a bit use enum");
    }
    const char *key = point->is_enum ? "enum" : "labels";
    read_labels(loader, draft_get(draft, key), key, point);
}

void meaning_read(struct loader *loader, struct draft *draft, struct point *point) {
    read_enum_or_labels(loader, draft, point);
    for (const char *const *key = view_keys; *key; key++) {
        const char *objection = view_objection(point, *key);
        if (objection) {
            draft_exclude(loader, draft, *key, objection);
        }
    }
    point->view = view_plain();
    view_read(loader, draft->keys, point, false, &point->view);
    if (!point_is_number(point)) {
        draft_exclude(loader, draft, "counter", "needs a number, which this point is not; remove it");
    }
    point->counter = loader_flag(loader, draft->keys, "counter", false);
    point->title = loader_text(loader, draft->keys, "title", point->name);
    point->description = loader_text(loader, draft->keys, "description", NULL);
    point->level = loader_choice(loader, draft->keys, "level", level_names, LEVEL_EVERYDAY);
    if (loader_check_name(loader, draft_get(draft, "class"), "the class")) {
        point->class = loader_text(loader, draft->keys, "class", NULL);
    }
}
