#include "profile/loader/expand.h"

#include "base/suggest.h"

#include <inttypes.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>

enum {
    VARIABLE_LIMIT = 8,
    GROUP_EFFORT = 10,
};

struct walk {
    struct loader *loader;
    struct expansion *expansion;
    const struct node *templates;
    size_t layer;
    void *by_name; // search tree of the drafts
};

// One round of a group, or a file's top level, which has no `outer`.
struct frame {
    const struct frame *outer;
    const struct node *defaults;
    const struct scope *scope;
    const char *title;
    int64_t shift;
};

// The values of a repeat's variable: a list, or else the numbers from `first`.
struct series {
    const char *name;
    const struct node *list;
    int64_t first;
    size_t count;
};

static int draft_compare(const void *a, const void *b) {
    return strcmp(((const struct draft *)a)->name->text, ((const struct draft *)b)->name->text);
}

static void draft_leave(void *draft) {
    (void)draft;
}

static void add_defaults(struct walk *walk, struct draft *draft, const struct frame *frame,
                         const struct scope *scope) {
    if (frame->outer) {
        add_defaults(walk, draft, frame->outer, scope);
    }
    if (frame->defaults) {
        draft_add(walk->loader, draft, frame->defaults, walk->templates, scope);
    }
}

static void append_draft(struct walk *walk, struct draft *draft) {
    struct expansion *expansion = walk->expansion;
    *(expansion->last ? &expansion->last->next : &expansion->first) = draft;
    expansion->last = draft;
    if (++expansion->count > PROFILE_POINT_LIMIT) {
        walk->loader->stopped = true;
        problems_add(walk->loader->problems, draft->name->at,
                     "the profile passes the limit of %d points here; use fewer or shorter repeats",
                     PROFILE_POINT_LIMIT);
    }
}

// In a file that extends another, a new point without an address is most likely a misspelt old one.
static void report_unknown_override(struct walk *walk, struct draft *draft) {
    struct loader *loader = walk->loader;
    struct suggestion suggestion = {.typed = draft->name->text};
    bool searched = loader_may_suggest(loader, walk->expansion->count);
    for (const struct draft *old = walk->expansion->first; searched && old != draft; old = old->next) {
        suggestion_offer(&suggestion, old->name->text);
    }
    problems_suggest(loader->problems, draft->name->at, suggestion.best,
                     "the extended profile has no point '%s', and a new one needs an address",
                     draft->name->text);
    draft->broken = true;
}

static void add_point(struct walk *walk, const struct frame *frame, const struct node *name,
                      const struct node *entry) {
    struct loader *loader = walk->loader;
    struct draft fresh = {
        .name = tree_substitute(loader, name, frame->scope), .group = frame->title, .shift = frame->shift};
    struct draft **found = tfind(&fresh, &walk->by_name, draft_compare), *draft = found ? *found : NULL;
    if (draft && draft->name->at.file == name->at.file && draft->name->at.line == name->at.line &&
        draft->name->at.column == name->at.column) {
        problems_add(loader->problems, name->at,
                     "a repeat makes the point '%s' twice; put each repeat's <variable> in the name",
                     name->text);
        return;
    }
    if (draft && (frame->outer || draft->layer == walk->layer)) {
        problems_add(loader->problems, name->at, "the point '%s' is already at %s:%u; rename one of them",
                     fresh.name->text, draft->name->at.file, draft->name->at.line);
        return;
    }
    if (!draft) {
        draft = arena_copy(&loader->scratch, &fresh, 1, sizeof(fresh));
        if (!tsearch(draft, &walk->by_name, draft_compare)) {
            abort();
        }
        loader_check_name(loader, draft->name, "the point's name");
        append_draft(walk, draft);
        add_defaults(walk, draft, frame, frame->scope);
    }
    draft->layer = walk->layer;
    draft_add_entry(loader, draft, entry, walk->templates, frame->scope);
    if (!found && walk->layer > 0 && !frame->outer && !draft->broken && !draft_gives_address(draft->keys)) {
        report_unknown_override(walk, draft);
    }
}

static void add_clauses(struct loader *loader, const struct node *all, const struct scope *scope,
                        struct clauses *clauses) {
    all = tree_substitute(loader, all, scope);
    for (size_t i = 0; i < all->count && !loader->stopped; i++) {
        struct clause *clause = arena_alloc(&loader->scratch, 1, sizeof(*clause));
        clause->name = all->kind == NODE_MAP ? all->keys[i] : NULL;
        clause->value = all->items[i];
        *(clauses->last ? &clauses->last->next : &clauses->first) = clause;
        clauses->last = clause;
        clauses->count++;
    }
}

static bool read_series(struct loader *loader, const struct node *name, const struct node *values,
                        struct series *series) {
    if (!loader_check_name(loader, name, "the variable")) {
        return false;
    }
    *series = (struct series){.name = name->text, .list = values, .count = values->count};
    if (values->kind == NODE_LIST) {
        const char *text = NULL;
        for (size_t i = 0; i < values->count; i++) {
            if (!read_text(values->items[i], "a repeat's value", &text, loader->problems)) {
                return false;
            }
        }
        return text || loader_fail(loader, values->at, "the list is empty; give a value for each round");
    }
    if (!strchr(values->text, '-')) {
        return loader_fail(loader, values->at, "write a range such as 1-3, or a list such as [a, b]");
    }
    struct code_range range = {0};
    if (!loader_range(loader, values, "a repeat's range", (struct code_range){0, INT32_MAX}, &range)) {
        return false;
    }
    *series = (struct series){name->text, NULL, range.low, (size_t)(range.high - range.low) + 1};
    return series->count <= PROFILE_POINT_LIMIT ||
           loader_fail(loader, values->at, "%zu rounds pass the limit of %d points; shorten the range",
                       series->count, PROFILE_POINT_LIMIT);
}

// The number of rounds; 0 after a mistake.
static size_t read_repeat(struct loader *loader, const struct node *repeat, struct series *series) {
    if (repeat->kind != NODE_MAP || repeat->count == 0 || repeat->count > VARIABLE_LIMIT) {
        return loader_fail(loader, repeat->at,
                           "repeat maps 1 to %d variables to ranges or lists, as in {n: 1-3}",
                           VARIABLE_LIMIT);
    }
    for (size_t i = 0; i < repeat->count; i++) {
        if (!read_series(loader, repeat->keys[i], repeat->items[i], &series[i])) {
            return 0;
        }
        if (series[i].count != series[0].count) {
            return loader_fail(
                loader, repeat->items[i]->at,
                "%s has %zu values but %s has %zu; they advance together, so give each as many",
                series[i].name, series[i].count, series[0].name, series[0].count);
        }
    }
    return series[0].count;
}

static void walk_group(struct walk *walk, const struct frame *outer, const struct node *group);

// Takes the keys in the file's order, which becomes that of the points.
static void walk_contents(struct walk *walk, const struct frame *frame, const struct node *map) {
    struct loader *loader = walk->loader;
    for (size_t k = 0; k < map->count; k++) {
        const char *key = map->keys[k]->text;
        const struct node *value = map->items[k];
        if (strcmp(key, "points") == 0 && read_map(value, key, NULL, loader->problems)) {
            for (size_t i = 0; i < value->count && !loader->stopped; i++) {
                add_point(walk, frame, value->keys[i], value->items[i]);
            }
        } else if (strcmp(key, "groups") == 0 && read_list(value, key, loader->problems)) {
            for (size_t i = 0; i < value->count && !loader->stopped; i++) {
                walk_group(walk, frame, value->items[i]);
            }
        } else if (strcmp(key, "constraints") == 0 && read_list(value, key, loader->problems)) {
            add_clauses(loader, value, frame->scope, &walk->expansion->constraints);
        } else if (strcmp(key, "thermostats") == 0 && frame->outer &&
                   read_map(value, key, NULL, loader->problems)) {
            add_clauses(loader, value, frame->scope, &walk->expansion->thermostats);
        }
    }
}

static void walk_round(struct walk *walk, struct frame frame, const struct node *group,
                       const struct series *series, size_t round) {
    struct scope variables[VARIABLE_LIMIT];
    char numbers[VARIABLE_LIMIT][24];
    for (size_t i = 0; i < VARIABLE_LIMIT && series[i].name; i++) {
        text_print(numbers[i], sizeof(numbers[i]), "%" PRId64, series[i].first + (int64_t)round);
        const char *value = series[i].list ? series[i].list->items[round]->text : numbers[i];
        variables[i] = (struct scope){series[i].name, value, frame.scope};
        frame.scope = &variables[i];
    }
    read_text(tree_substitute(walk->loader, node_get(group, "title"), frame.scope), "title", &frame.title,
              walk->loader->problems);
    walk_contents(walk, &frame, group);
}

static void walk_group(struct walk *walk, const struct frame *outer, const struct node *group) {
    static const char *const keys[] = {"title",  "defaults",    "repeat",      "stride", "points",
                                       "groups", "constraints", "thermostats", NULL};
    struct loader *loader = walk->loader;
    const struct node *defaults = node_get(group, "defaults");
    size_t effort = GROUP_EFFORT + group->count;
    if (!loader_spend(loader, effort + (defaults ? defaults->count : 0), group->at) ||
        !read_map(group, "a group", keys, loader->problems)) {
        return;
    }
    struct frame frame = *outer;
    frame.outer = outer;
    frame.defaults = draft_check_keys(loader, defaults, "defaults") ? defaults : NULL;
    const struct node *repeat = tree_substitute(loader, node_get(group, "repeat"), outer->scope);
    struct series series[VARIABLE_LIMIT] = {0};
    size_t rounds = repeat ? read_repeat(loader, repeat, series) : 1;
    int stride = loader_integer(loader, group, "stride", -UINT16_MAX, UINT16_MAX, 0);
    if (stride != 0 && !repeat) {
        problems_add(loader->problems, node_get(group, "stride")->at, "stride needs a 'repeat' beside it");
    }
    for (size_t round = 0; round < rounds && loader_spend(loader, effort, group->at); round++) {
        walk_round(walk, frame, group, series, round);
        frame.shift += stride;
    }
}

bool expand_layers(struct loader *loader, const struct layers *layers, struct expansion *expansion) {
    struct walk walk = {loader, expansion, node_get(layers->merged, "templates"), 0, NULL};
    if (read_map(walk.templates, "templates", NULL, loader->problems)) {
        for (size_t i = 0; i < walk.templates->count; i++) {
            draft_check_keys(loader, walk.templates->items[i], "a template");
        }
    }
    const struct node *thermostats = node_get(layers->merged, "thermostats");
    if (read_map(thermostats, "thermostats", NULL, loader->problems)) {
        add_clauses(loader, thermostats, NULL, &expansion->thermostats);
    }
    for (; walk.layer < layers->count; walk.layer++) {
        walk_contents(&walk, &(struct frame){.title = ""}, layers->roots[walk.layer]);
    }
    tdestroy(walk.by_name, draft_leave);
    return !loader->stopped;
}
