#include "http/api/profiles.h"

#include "base/suggest.h"
#include "http/api/point_json.h"
#include "http/json.h"
#include "http/problem.h"

#include <string.h>

static void put_users(struct buffer *json, const struct config *config, const char *name) {
    json_open_array(json, "devices");
    for (size_t i = 0; i < config->device_count; i++) {
        if (strcmp(config->devices[i].profile->name, name) == 0) {
            json_put_text(json, NULL, config->devices[i].name);
        }
    }
    json_close_array(json);
}

void profiles_get_all(struct call *call) {
    struct config *config = engine_config(call->service->engine);
    struct arena arena = {0};
    struct buffer json = {0};
    json_open_object(&json, NULL);
    json_open_array(&json, "profiles");
    for (const char **name = profile_names(&config->profile_path, &arena); *name; name++) {
        json_open_object(&json, NULL);
        json_put_text(&json, "name", *name);
        put_users(&json, config, *name);
        json_close_object(&json);
    }
    json_close_array(&json);
    json_close_object(&json);
    call_answer_json(call, &json);
    arena_release(&arena);
    config_release(config);
}

static void put_role(struct buffer *json, const char *role, const struct profile *profile, uint32_t point) {
    json_put_optional(json, role, point == NO_POINT ? NULL : profile->points[point].name);
}

static void put_thermostat(struct buffer *json, const struct profile *profile,
                           const struct thermostat *thermostat) {
    json_open_object(json, thermostat->name);
    json_put_optional(json, "title", thermostat->title);
    put_role(json, "temperature", profile, thermostat->temperature);
    put_role(json, "setpoint", profile, thermostat->setpoint);
    put_role(json, "power", profile, thermostat->power);
    put_role(json, "heating", profile, thermostat->heating);
    put_role(json, "cooling", profile, thermostat->cooling);
    put_role(json, "mode", profile, thermostat->mode);
    if (thermostat->mode != NO_POINT) {
        json_open_object(json, "modes");
        json_put_optional(json, "heat", thermostat->heat_label);
        json_put_optional(json, "cool", thermostat->cool_label);
        json_put_optional(json, "auto", thermostat->auto_label);
        json_close_object(json);
    }
    json_close_object(json);
}

static void put_factory_settings(struct buffer *json, const struct profile *profile) {
    json_put_line(json, "line", &profile->line);
    json_put_count(json, "unit_id", profile->unit_id);
}

static void answer_profile(struct call *call, const struct profile *profile) {
    struct buffer json = {0};
    json_open_object(&json, NULL);
    json_put_text(&json, "name", profile->name);
    json_put_text(&json, "title", profile->title);
    put_factory_settings(&json, profile);
    json_put_boolean(&json, "unlock", profile->unlock != NULL);
    put_role(&json, "model", profile, profile->model);
    json_open_object(&json, "points");
    for (size_t i = 0; i < profile->point_count; i++) {
        point_json_put(&json, profile, &profile->points[i]);
    }
    json_close_object(&json);
    json_open_object(&json, "thermostats");
    for (size_t i = 0; i < profile->thermostat_count; i++) {
        put_thermostat(&json, profile, &profile->thermostats[i]);
    }
    json_close_object(&json);
    json_close_object(&json);
    call_answer_json(call, &json);
}

static const struct profile *find_in_use(const struct config *config, const char *name) {
    for (size_t i = 0; i < config->device_count; i++) {
        if (strcmp(config->devices[i].profile->name, name) == 0) {
            return config->devices[i].profile;
        }
    }
    return NULL;
}

// So a client's text never becomes a file name unless it is a profile's.
static bool check_listed(struct call *call, const struct profile_path *path, const char *wanted) {
    struct arena arena = {0};
    struct suggestion suggestion = {.typed = wanted};
    const char **name = profile_names(path, &arena);
    for (; *name && strcmp(*name, wanted) != 0; name++) {
        suggestion_offer(&suggestion, *name);
    }
    bool listed = *name != NULL;
    if (!listed && suggestion.best) {
        problem_answer(call, PROBLEM_NOT_FOUND, "there is no profile \"%.100s\"; did you mean \"%s\"?",
                       wanted, suggestion.best);
    } else if (!listed) {
        problem_answer(call, PROBLEM_NOT_FOUND, "there is no profile \"%.100s\"; /api/v1/profiles lists them",
                       wanted);
    }
    arena_release(&arena);
    return listed;
}

static void answer_from_file(struct call *call, const struct config *config, const char *name) {
    struct problems problems = {0};
    struct profile *profile =
        profile_load(&config->profile_path, name, (struct position){config->file, 1, 1}, &problems);
    if (profile) {
        answer_profile(call, profile);
    } else {
        const char *lines = buffer_text(&problems.text);
        problem_answer(call, PROBLEM_UNAVAILABLE, "the profile has a mistake: %.*s",
                       (int)strcspn(lines, "\n"), lines);
    }
    profile_release(profile);
    problems_release(&problems);
}

void profiles_get_one(struct call *call) {
    struct config *config = engine_config(call->service->engine);
    const struct profile *profile = find_in_use(config, call->names[0]);
    if (profile) {
        answer_profile(call, profile);
    } else if (check_listed(call, &config->profile_path, call->names[0])) {
        answer_from_file(call, config, call->names[0]);
    }
    config_release(config);
}
