#include "modgatectl/backup/survey.h"

#include "modgatectl/points.h"

enum {
    NAMES_A_CALL = 100 // keeps the URL short, and the progress moving
};

bool survey_open(struct survey *survey, struct client *client, const char *device) {
    *survey = (struct survey){.client = client, .device = device, .readings = json_object()};
    survey->summary = points_fetch(client, device, NULL, 0, false);
    if (survey->summary) {
        survey->profile = client_get(client, "/profiles/", json_member_text(survey->summary, "profile"));
    }
    survey->points = json_object_get(survey->profile, "points");
    survey->writable = json_set_of(json_object_get(survey->summary, "writable_points"));
    return survey->profile != NULL;
}

void survey_release(struct survey *survey) {
    json_decref(survey->summary);
    json_decref(survey->profile);
    json_decref(survey->writable);
    json_decref(survey->readings);
}

bool survey_is_setting(const struct survey *survey, const char *point) {
    return json_member_is(json_object_get(survey->points, point), "backup", "true");
}

// Of several points, the daemon tells one that it could not read by its quality; of one alone, by a refusal.
static bool batch_read(struct survey *survey, const char *const *names, size_t count) {
    json_t *answer = points_request(survey->client, survey->device, names, count, true);
    bool read = answer && !json_member_is(answer, "state", "offline");
    if (read) {
        json_object_update(survey->readings, json_object_get(answer, "points"));
    } else if (answer) {
        client_set_failure(survey->client, failure_create("unavailable", "%s is offline: %s", survey->device,
                                                          json_member_text(answer, "last_error")));
    } else if (count == 1 && json_member_is(client_failure(survey->client), "code", "device_refused")) {
        json_object_set_new(survey->readings, names[0], json_pack("{ss}", "quality", "stale"));
        read = true;
    }
    json_decref(answer);
    return read;
}

bool survey_read(struct survey *survey, const json_t *names, const char *activity) {
    const char *batch[NAMES_A_CALL];
    size_t total = json_array_size(names);
    bool read = true;
    for (size_t done = 0; done < total && read;) {
        terminal_progress("%s: %zu of %zu", activity, done, total);
        size_t count = 0;
        while (count < NAMES_A_CALL && done < total) {
            batch[count++] = json_text(json_array_get(names, done++));
        }
        read = batch_read(survey, batch, count);
    }
    terminal_progress_end();
    return read;
}

const char *survey_model(const struct survey *survey) {
    const json_t *polled = json_object_get(survey->summary, "points");
    return json_member_text(json_object_get(polled, json_member_text(survey->profile, "model")), "value");
}

bool survey_lacks(const struct survey *survey, const char *point) {
    return json_member_is(json_object_get(survey->readings, point), "quality", "unsupported");
}

const char *survey_why_unread(const struct survey *survey, const char *point) {
    const json_t *reading = json_object_get(survey->readings, point);
    if (!reading) {
        return "the daemon's configuration leaves it out";
    }
    if (survey_lacks(survey, point)) {
        return "this unit lacks it";
    }
    if (json_member_is(reading, "quality", "fault")) {
        return "the device holds no valid value";
    }
    return json_member_is(reading, "quality", "good") ? NULL : "it could not be read";
}
