#include "modgatectl/backup/plan.h"

#include "modgatectl/backup/quantity.h"
#include "modgatectl/points.h"

enum {
    RANK_LIMIT = 16 // ends the ranking of settings that depend on each other
};

void plan_init(struct plan *plan, struct survey *survey, size_t capacity) {
    *plan = (struct plan){.survey = survey, .places = json_object(), .model = ""};
    plan->settings = arena_alloc(&plan->arena, capacity + 1, sizeof(*plan->settings));
}

void plan_release(struct plan *plan) {
    for (size_t i = 0; i < plan->count; i++) {
        json_decref(plan->settings[i].wanted);
        json_decref(plan->settings[i].before);
    }
    json_decref(plan->places);
    arena_release(&plan->arena);
}

void plan_add(struct plan *plan, const char *name, json_t *wanted) {
    if (wanted) {
        json_object_set_new(plan->places, name, json_integer((json_int_t)plan->count));
    }
    plan->settings[plan->count++] = (struct setting){.name = arena_text(&plan->arena, name),
                                                     .point = json_object_get(plan->survey->points, name),
                                                     .wanted = wanted};
}

static size_t selector_count(const struct setting *setting) {
    return json_array_size(json_object_get(setting->point, "depends_on"));
}

// A point that decides the setting's meaning, if the backup has it.
static struct setting *selector_at(const struct plan *plan, const struct setting *setting, size_t index) {
    const char *name = json_text(json_array_get(json_object_get(setting->point, "depends_on"), index));
    const json_t *place = json_object_get(plan->places, name);
    return place ? &plan->settings[json_integer_value(place)] : NULL;
}

void plan_rank(struct plan *plan) {
    for (bool raised = true; raised;) {
        raised = false;
        for (const struct setting *setting = plan->settings; setting < plan->settings + plan->count;
             setting++) {
            for (size_t i = 0; setting->wanted && i < selector_count(setting); i++) {
                struct setting *selector = selector_at(plan, setting, i);
                if (selector && selector->rank <= setting->rank && setting->rank < RANK_LIMIT) {
                    selector->rank = setting->rank + 1;
                    raised = true;
                }
            }
        }
    }
}

static json_t *reading_of(const struct plan *plan, const struct setting *setting) {
    return json_object_get(plan->survey->readings, setting->name);
}

bool plan_read(struct plan *plan, const char *activity) {
    json_t *names = json_array();
    for (size_t i = 0; i < plan->count; i++) {
        if (plan->settings[i].wanted) {
            json_array_append_new(names, json_string(plan->settings[i].name));
        }
    }
    bool read = survey_read(plan->survey, names, activity);
    json_decref(names);
    for (size_t i = 0; i < plan->count; i++) {
        struct setting *setting = &plan->settings[i];
        setting->before = setting->before ? setting->before : json_incref(reading_of(plan, setting));
    }
    return read;
}

bool plan_differs(const struct plan *plan, const struct setting *setting) {
    return setting->wanted && !quantity_equal(setting->wanted, reading_of(plan, setting));
}

// One that the unit lacks decides nothing there.
static const struct setting *unsettled_selector(const struct plan *plan, const struct setting *setting) {
    for (size_t i = 0; i < selector_count(setting); i++) {
        const struct setting *selector = selector_at(plan, setting, i);
        if (selector && plan_differs(plan, selector) && !survey_lacks(plan->survey, selector->name)) {
            return selector;
        }
    }
    return NULL;
}

static bool is_writable(const struct plan *plan, const struct setting *setting) {
    return json_object_get(plan->survey->writable, setting->name) != NULL;
}

bool plan_obstacle(const struct plan *plan, const struct setting *setting, struct error *why) {
    const json_t *reading = reading_of(plan, setting);
    const struct setting *selector = unsettled_selector(plan, setting);
    const char *unread = survey_why_unread(plan->survey, setting->name);
    *why = (struct error){0};
    if (selector) {
        error_set(why, "it depends on %s, which is not restored", selector->name);
    } else if (unread && !json_member_is(reading, "quality", "fault")) {
        error_set(why, "%s", unread);
    } else if (!is_writable(plan, setting)) {
        error_set(why, "the daemon's configuration does not make it writable");
    } else if (!quantity_units_agree(setting->wanted, reading)) {
        const char *unit = json_member_text(reading, "unit");
        error_set(why, "the file has it in %s, but the device %s%s",
                  json_member_text(setting->wanted, "unit"), *unit ? "in " : "without a unit", unit);
    }
    return *why->text != '\0';
}

static enum standing stranger_standing(const struct plan *plan, const struct setting *setting,
                                       struct error *why) {
    if (setting->point) {
        error_set(why, "it is no setting that belongs in a backup");
        return STANDING_LEFT_OUT;
    }
    const char *close = points_suggest(plan->survey->points, setting->name);
    error_set(why, "the profile has no such point%s%s%s", close ? "; did you mean \"" : "",
              close ? close : "", close ? "\"?" : "");
    return STANDING_FAILED;
}

enum standing plan_standing(const struct plan *plan, const struct setting *setting, bool foresee,
                            struct error *why) {
    *why = (struct error){0};
    if (!setting->wanted) {
        return stranger_standing(plan, setting, why);
    }
    if (!plan_differs(plan, setting)) {
        return STANDING_EQUAL;
    }
    const struct setting *selector = foresee ? unsettled_selector(plan, setting) : NULL;
    if (selector && is_writable(plan, selector) && is_writable(plan, setting)) {
        return STANDING_DIFFERS;
    }
    if (plan_obstacle(plan, setting, why)) {
        return STANDING_FAILED;
    }
    if (setting->refusal || setting->written) {
        error_set(why, "%s", setting->refusal ? setting->refusal : "the device does not keep this value");
        return STANDING_FAILED;
    }
    return STANDING_DIFFERS;
}
