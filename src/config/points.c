#include "config/points.h"

#include "base/hash.h"
#include "base/suggest.h"

#include <ctype.h>
#include <fnmatch.h>
#include <inttypes.h>
#include <string.h>
#include <strings.h>

enum {
    POINT_TOTAL_LIMIT = 4000000 // 64 MB
};

struct point_table {
    struct point_table *older;
    const struct profile *profile;
    const char *recipe; // all else that it was made from
    const struct point_config *points;
    uint64_t fingerprint;
};

struct draft {
    struct loading *loading;
    const struct device_config *device;
    struct point_config *points;
};

// What an entry does to the points that its glob matches.
struct rule {
    bool (*fits)(const struct point *point);
    const char *misfit; // what is wrong with the others
    bool grants_write;  // else it sets `pace`
    struct point_config pace;
};

static bool is_any(const struct point *point) {
    return point != NULL;
}

static bool is_pollable(const struct point *point) {
    return point->access != ACCESS_COMMAND && !point->read_clears;
}

static bool is_writable(const struct point *point) {
    return point->access != ACCESS_RO;
}

static struct point_config default_pace(const struct point *point, const struct device_config *device) {
    switch (point->poll) {
    case POLL_LIVE:
        return (struct point_config){.period = device->interval, .live = true};
    case POLL_SETTING:
        return (struct point_config){.period = device->setting_interval};
    default:
        return (struct point_config){.period = NEVER, .once = point->poll == POLL_ONCE};
    }
}

static bool rule_apply(const struct draft *draft, const struct rule *rule, size_t index) {
    const struct point *point = &draft->device->profile->points[index];
    struct point_config *config = &draft->points[index];
    if (!rule->fits(point)) {
        return false;
    }
    if (rule->grants_write) {
        config->writable = !config->excluded;
        return true;
    }
    *config = rule->pace;
    config->live =
        config->period != NEVER && (point->poll == POLL_LIVE || config->period <= draft->device->interval);
    return true;
}

static void report_no_match(const struct draft *draft, const struct node *glob) {
    const struct profile *profile = draft->device->profile;
    struct problems *problems = draft->loading->problems;
    struct suggestion suggestion = {.typed = glob->text};
    for (size_t i = 0; i < profile->point_count && !problems_full(problems); i++) {
        suggestion_offer(&suggestion, profile->points[i].name);
    }
    problems_suggest(problems, glob->at, suggestion.best, "no point of profile %s matches '%.80s'",
                     profile->name, glob->text);
}

static void rule_apply_to_matches(const struct draft *draft, const struct rule *rule,
                                  const struct node *glob) {
    const struct profile *profile = draft->device->profile;
    size_t matched = 0, applied = 0;
    uint32_t named = profile_find(profile, glob->text);
    if (named != NO_POINT) {
        matched = 1;
        applied = rule_apply(draft, rule, named);
    } else if (!glob_tries_book(draft->loading, glob, profile->point_count)) {
        return;
    }
    for (size_t i = 0; named == NO_POINT && i < profile->point_count; i++) {
        if (fnmatch(glob->text, profile->points[i].name, 0) == 0) {
            matched++;
            applied += rule_apply(draft, rule, i);
        }
    }
    if (!matched) {
        report_no_match(draft, glob);
    } else if (!applied) {
        problems_add(draft->loading->problems, glob->at, "'%.80s' %s: remove it here", glob->text,
                     rule->misfit);
    }
}

static bool pace_rule_read(const struct node *value, struct rule *rule, struct problems *problems) {
    static const char *const words[] = {"off", "once", "demand", NULL};
    enum {
        OFF,
        ONCE,
        DEMAND
    };
    *rule = (struct rule){is_pollable, "cannot be polled, as it is a command or a read would change it",
                          .pace.period = NEVER};
    if (isdigit((unsigned char)value->text[0]) || value->text[0] == '.') {
        return read_duration(value, "a point's period", 0, 30 * DAY, &rule->pace.period, problems);
    }
    int word = OFF;
    // Tools that rewrite YAML turn `off` into `false`.
    if (strcasecmp(value->text, "false") != 0 &&
        !read_choice(value, "a point's period, unless a duration such as 10s,", words, &word, problems)) {
        return false;
    }
    rule->fits = word == ONCE ? is_pollable : is_any;
    rule->pace.excluded = word == OFF;
    rule->pace.once = word == ONCE;
    return true;
}

static void paces_read(const struct draft *draft, const struct node *map) {
    size_t count = read_map(map, "points", NULL, draft->loading->problems) ? map->count : 0;
    for (size_t i = 0; i < count; i++) {
        struct rule rule;
        if (pace_rule_read(map->items[i], &rule, draft->loading->problems)) {
            rule_apply_to_matches(draft, &rule, map->keys[i]);
        }
    }
}

static void writable_read(const struct draft *draft, const struct node *node) {
    static const struct rule grant = {is_writable, "is read-only in the profile", .grants_write = true};
    struct problems *problems = draft->loading->problems;
    bool all = false;
    if (node && node->kind == NODE_LIST) {
        for (size_t i = 0; i < node->count; i++) {
            const char *glob;
            if (read_text(node->items[i], "an item of writable", &glob, problems)) {
                rule_apply_to_matches(draft, &grant, node->items[i]);
            }
        }
    } else if (read_flag(node, "writable, unless a list such as [a, b],", &all, problems) && all) {
        for (size_t i = 0; i < draft->device->profile->point_count; i++) {
            rule_apply(draft, &grant, i);
        }
    }
}

static void recipe_add(struct buffer *recipe, const struct node *node) {
    if (!node) {
        buffer_add_text(recipe, "-");
        return;
    }
    buffer_print(recipe, "%d %zu %zu:%s", node->kind, node->count, strlen(node->text), node->text);
    for (size_t i = 0; i < node->count; i++) {
        recipe_add(recipe, node->keys ? node->keys[i] : NULL);
        recipe_add(recipe, node->items[i]);
    }
}

static struct point_table table_make(struct loading *loading, const struct node *map,
                                     const struct device_config *device) {
    const struct profile *profile = device->profile;
    struct draft draft = {loading, device,
                          arena_alloc(loading->arena, profile->point_count, sizeof(*draft.points))};
    for (size_t i = 0; i < profile->point_count; i++) {
        draft.points[i] = default_pace(&profile->points[i], device);
    }
    paces_read(&draft, node_get(map, "points"));
    writable_read(&draft, node_get(map, "writable"));

    uint64_t hash = HASH_START;
    for (const struct point_config *point = draft.points; point < draft.points + profile->point_count;
         point++) {
        const bool flags[] = {point->live, point->once, point->excluded, point->writable};
        hash = hash_bytes(hash_number(hash, (uint64_t)point->period), flags, sizeof(flags));
    }
    return (struct point_table){.profile = profile, .points = draft.points, .fingerprint = hash};
}

static bool tables_admit(struct point_tables *tables, size_t count, struct position at,
                         struct problems *problems) {
    if (tables->point_count > POINT_TOTAL_LIMIT) {
        return false;
    }
    tables->point_count += count;
    if (tables->point_count > POINT_TOTAL_LIMIT) {
        problems_add(problems, at,
                     "devices with different settings have more than the limit of %d points in all: "
                     "give more of them the same intervals, points and writable",
                     POINT_TOTAL_LIMIT);
    }
    return tables->point_count <= POINT_TOTAL_LIMIT;
}

uint64_t point_table_read(struct loading *loading, struct point_tables *tables, const struct node *map,
                          struct device_config *device) {
    struct buffer recipe = {0};
    buffer_print(&recipe, "%" PRId64 " %" PRId64 " ", device->interval, device->setting_interval);
    recipe_add(&recipe, node_get(map, "points"));
    recipe_add(&recipe, node_get(map, "writable"));
    struct point_table *table = tables->newest;
    while (table && (table->profile != device->profile || strcmp(table->recipe, recipe.data) != 0)) {
        table = table->older;
    }
    if (!table && tables_admit(tables, device->profile->point_count, map->at, loading->problems)) {
        size_t known_problems = loading->problems->count;
        table = arena_alloc(&loading->scratch, 1, sizeof(*table));
        *table = table_make(loading, map, device);
        table->recipe = arena_text(&loading->scratch, recipe.data);
        // A table with a mistake is not shared, so that each copy of the mistake is reported.
        if (loading->problems->count == known_problems) {
            table->older = tables->newest;
            tables->newest = table;
        }
    }
    buffer_release(&recipe);
    device->points = table ? table->points : NULL;
    return table ? table->fingerprint : 0;
}
