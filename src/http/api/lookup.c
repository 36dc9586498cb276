#include "http/api/lookup.h"

#include "base/suggest.h"
#include "http/problem.h"

#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

enum {
    GLOB_LIMIT = 64 // each is tried on every point; plain names are looked up, and are not counted
};

struct device *lookup_device(struct call *call, const char *name) {
    struct error error;
    struct device *device = store_find(call->service->store, name, &error);
    if (!device) {
        problem_answer(call, PROBLEM_NOT_FOUND, "%s", error.text);
    }
    return device;
}

const struct bus_config *lookup_bus(struct call *call, const struct config *config, const char *name) {
    struct suggestion suggestion = {.typed = name};
    for (size_t i = 0; i < config->bus_count; i++) {
        if (strcmp(config->buses[i].name, name) == 0) {
            return &config->buses[i];
        }
        suggestion_offer(&suggestion, config->buses[i].name);
    }
    if (suggestion.best) {
        problem_answer(call, PROBLEM_NOT_FOUND, "there is no bus \"%.100s\"; did you mean \"%s\"?", name,
                       suggestion.best);
    } else {
        problem_answer(call, PROBLEM_NOT_FOUND,
                       "there is no bus \"%.100s\"; add it under `buses` in the configuration, and reload",
                       name);
    }
    return NULL;
}

uint32_t lookup_point(struct call *call, const struct device *device, const char *name) {
    struct error error;
    uint32_t point = device_find_point(device, name, &error);
    if (point == NO_POINT) {
        problem_answer(call, PROBLEM_NOT_FOUND, "%s", error.text);
    }
    return point;
}

bool lookup_flag(struct call *call, const char *name, bool *flag) {
    const char *text = call_parameter(call, name);
    *flag = text && (!*text || strcmp(text, "true") == 0 || strcmp(text, "1") == 0);
    return !text || *flag || strcmp(text, "false") == 0 || strcmp(text, "0") == 0 ||
           problem_answer(call, PROBLEM_BAD_REQUEST, "%s must be true or false, not \"%.100s\"", name, text);
}

// Returns whether the pattern was a glob.
static bool choose_matches(const struct profile *profile, const char *pattern, bool *chosen) {
    if (!strpbrk(pattern, "*?[")) {
        uint32_t point = profile_find(profile, pattern);
        if (point != NO_POINT) {
            chosen[point] = true;
        }
        return false;
    }
    for (size_t i = 0; i < profile->point_count; i++) {
        chosen[i] = chosen[i] || fnmatch(pattern, profile->points[i].name, 0) == 0;
    }
    return true;
}

static bool choose_listed(const struct profile *profile, const char *list, bool *chosen) {
    char *copy = text_copy(list), *rest = copy;
    size_t globs = 0;
    while (rest && globs <= GLOB_LIMIT) {
        globs += choose_matches(profile, strsep(&rest, ","), chosen);
    }
    free(copy);
    return globs <= GLOB_LIMIT;
}

bool *lookup_points(struct call *call, const struct device *device) {
    const struct profile *profile = device->profile;
    const char *list = call_parameter(call, "points");
    bool *chosen = memory_alloc(profile->point_count, sizeof(*chosen));
    if (list && !choose_listed(profile, list, chosen)) {
        problem_answer(call, PROBLEM_BAD_REQUEST, "points is over the limit of %d globs; use fewer",
                       GLOB_LIMIT);
        free(chosen);
        return NULL;
    }
    for (size_t i = 0; i < profile->point_count; i++) {
        chosen[i] = (chosen[i] || !list) && !(device->point_flags[i] & POINT_EXCLUDED);
    }
    return chosen;
}
