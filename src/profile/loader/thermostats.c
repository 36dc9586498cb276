#include "profile/loader/thermostats.h"

#include "profile/loader/code.h"

#include <string.h>

static bool point_is_boolean(const struct point *point) {
    return point->type == TYPE_BOOL;
}

static bool point_is_enum(const struct point *point) {
    return point->is_enum;
}

static uint32_t read_role(struct loader *loader, const struct node *node, const char *key,
                          bool (*suits)(const struct point *), const char *kind) {
    const struct node *name = node_get(node, key);
    uint32_t index = loader_readable_point(loader, name, "a thermostat");
    if (index != NO_POINT && !suits(&loader->points[index])) {
        problems_add(loader->problems, name->at, "%s must name %s, which %s is not", key, kind, name->text);
        return NO_POINT;
    }
    return index;
}

static const char *read_mode_label(struct loader *loader, const struct node *modes, const char *key,
                                   const struct point *mode) {
    const struct node *name = node_get(modes, key);
    for (size_t i = 0; name && i < mode->label_count; i++) {
        if (strcmp(mode->labels[i].name, name->text) == 0) {
            return mode->labels[i].name;
        }
    }
    if (name) {
        problems_add(loader->problems, name->at, "%s must be a label of %s, not '%.40s'", key, mode->name,
                     name->text);
    }
    return NULL;
}

static void read_mode(struct loader *loader, const struct node *node, struct thermostat *thermostat) {
    static const char *const keys[] = {"heat", "cool", "auto", NULL};
    const struct node *modes = node_get(node, "modes");
    thermostat->mode = read_role(loader, node, "mode", point_is_enum, "an enum");
    if (modes || node_get(node, "mode")) {
        loader_require(loader, node, "a thermostat with modes", modes ? "mode" : "modes");
    }
    if (read_map(modes, "modes", keys, loader->problems) && thermostat->mode != NO_POINT) {
        const struct point *mode = &loader->points[thermostat->mode];
        thermostat->heat_label = read_mode_label(loader, modes, "heat", mode);
        thermostat->cool_label = read_mode_label(loader, modes, "cool", mode);
        thermostat->auto_label = read_mode_label(loader, modes, "auto", mode);
    }
}

static void read_thermostat(struct loader *loader, const struct clause *clause,
                            struct thermostat *thermostat) {
    static const char *const keys[] = {"title",   "temperature", "setpoint", "power", "heating",
                                       "cooling", "mode",        "modes",    NULL};
    const struct node *node = clause->value;
    loader_check_name(loader, clause->name, "the thermostat's name");
    thermostat->name = loader_keep_text(loader, clause->name->text);
    if (!read_map(node, "a thermostat", keys, loader->problems)) {
        return;
    }
    thermostat->title = loader_text(loader, node, "title", thermostat->name);
    loader_require(loader, node, "a thermostat", "temperature");
    loader_require(loader, node, "a thermostat", "setpoint");
    thermostat->temperature = read_role(loader, node, "temperature", point_is_number, "a number");
    thermostat->setpoint = read_role(loader, node, "setpoint", point_is_number, "a number");
    thermostat->power = read_role(loader, node, "power", point_is_boolean, "a boolean");
    thermostat->heating = read_role(loader, node, "heating", point_is_boolean, "a boolean");
    thermostat->cooling = read_role(loader, node, "cooling", point_is_boolean, "a boolean");
    read_mode(loader, node, thermostat);
}

void thermostats_read(struct loader *loader, const struct clauses *clauses) {
    struct thermostat *all = arena_alloc(&loader->profile->arena, clauses->count, sizeof(*all));
    size_t count = 0;
    for (const struct clause *clause = clauses->first;
         clause && loader_spend(loader, count, clause->name->at); clause = clause->next, count++) {
        read_thermostat(loader, clause, &all[count]);
        for (size_t i = 0; i < count; i++) {
            if (strcmp(all[i].name, all[count].name) == 0) {
                problems_add(loader->problems, clause->name->at, "there are two thermostats '%s'; rename one",
                             all[i].name);
                break;
            }
        }
    }
    loader->profile->thermostats = all;
    loader->profile->thermostat_count = count;
}
