#include "modgatectl/points.h"

#include "base/suggest.h"

#include <fnmatch.h>
#include <string.h>
#include <time.h>

bool points_match(const char *const *patterns, size_t count, const char *point) {
    for (size_t i = 0; i < count; i++) {
        if (fnmatch(patterns[i], point, 0) == 0) {
            return true;
        }
    }
    return count == 0;
}

const char *points_suggest(const json_t *points, const char *typed) {
    struct suggestion suggestion = {.typed = typed};
    const char *name;
    json_t *point;
    json_object_foreach((json_t *)points, name, point) {
        suggestion_offer(&suggestion, name);
    }
    return suggestion.best;
}

json_t *points_request(struct client *client, const char *device, const char *const *patterns, size_t count,
                       bool fresh) {
    struct buffer path = {0};
    path_add(&path, "/devices/", device);
    buffer_print(&path, "?fresh=%s", fresh ? "true" : "false");
    for (size_t i = 0; i < count; i++) {
        path_add(&path, i == 0 ? "&points=" : ",", patterns[i]);
    }
    json_t *answer = client_call(client, "GET", buffer_text(&path), NULL);
    buffer_release(&path);
    return answer;
}

static bool has_match(json_t *points, const char *pattern) {
    const char *name;
    json_t *reading;
    json_object_foreach(points, name, reading) {
        if (points_match(&pattern, 1, name)) {
            return true;
        }
    }
    return false;
}

static void mismatch_explain(struct client *client, const char *device, const char *pattern) {
    json_t *all = points_request(client, device, NULL, 0, false);
    const char *close = points_suggest(json_object_get(all, "points"), pattern);
    client_set_failure(
        client, close ? failure_create("not_found", "%s has no point \"%s\"; did you mean \"%s\"?", device,
                                       pattern, close)
                      : failure_create("not_found", "%s has no point \"%s\"; modgatectl get %s lists them",
                                       device, pattern, device));
    json_decref(all);
}

json_t *points_fetch(struct client *client, const char *device, const char *const *patterns, size_t count,
                     bool fresh) {
    json_t *answer = points_request(client, device, patterns, count, fresh);
    for (size_t i = 0; answer && i < count; i++) {
        if (!has_match(json_object_get(answer, "points"), patterns[i])) {
            mismatch_explain(client, device, patterns[i]);
            json_decref(answer);
            return NULL;
        }
    }
    return answer;
}

json_t *points_write(struct client *client, const char *device, json_t *values, bool confirm, bool dry_run) {
    struct buffer path = {0};
    path_add(&path, "/devices/", device);
    json_t *body = json_pack("{sO sb sb}", "values", values, "confirm", confirm, "dry_run", dry_run);
    json_t *answer = client_call(client, "PATCH", buffer_text(&path), body);
    json_decref(body);
    buffer_release(&path);
    return answer;
}

const char *reading_value(const json_t *reading) {
    const json_t *value = json_object_get(reading, "value");
    return !value || json_is_null(value) ? "-" : json_text(value);
}

enum style quality_style(const json_t *reading) {
    if (json_member_is(reading, "quality", "good")) {
        return STYLE_PLAIN;
    }
    if (json_member_is(reading, "quality", "stale")) {
        return STYLE_WARNING;
    }
    return json_member_is(reading, "quality", "fault") ? STYLE_BAD : STYLE_DIM;
}

enum style state_style(const char *state) {
    return strcmp(state, "online") == 0    ? STYLE_GOOD
           : strcmp(state, "offline") == 0 ? STYLE_BAD
                                           : STYLE_WARNING;
}

void time_localise(const char *time, char out[static 32]) {
    struct tm parts = {0};
    out[0] = '\0';
    if (strptime(time, "%Y-%m-%dT%H:%M:%S", &parts)) {
        time_t seconds = timegm(&parts);
        strftime(out, 32, "%Y-%m-%d %H:%M:%S", localtime_r(&seconds, &parts));
    }
}
