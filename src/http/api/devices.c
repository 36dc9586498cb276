#include "http/api/devices.h"

#include "http/api/errand.h"
#include "http/api/lookup.h"
#include "http/json.h"

#include <stdlib.h>

void devices_get_health(struct call *call) {
    struct roster *roster = store_roster(call->service->store);
    struct config *config = engine_config(call->service->engine);
    size_t online = 0;
    for (size_t i = 0; i < roster->count; i++) {
        online += device_state(roster->devices[i]) == DEVICE_ONLINE;
    }
    struct history_status history;
    history_get_status(call->service->history, &history);
    struct buffer json = {0};
    json_open_object(&json, NULL);
    json_put_text(&json, "status", online == roster->count && !history.trouble.text[0] ? "ok" : "degraded");
    json_put_text(&json, "version", MODGATE_VERSION);
    json_put_text(&json, "site", config->site);
    json_put_count(&json, "devices_total", roster->count);
    json_put_count(&json, "devices_online", online);
    json_put_boolean(&json, "history", history.enabled);
    json_put_optional(&json, "history_error", history.trouble.text);
    json_put_optional(&json, "history_note", history.note.text);
    json_close_object(&json);
    call_answer_json(call, &json);
    config_release(config);
    roster_release(roster);
}

static void put_summary(struct buffer *json, const struct device *device) {
    struct device_status status;
    device_get_status(device, &status);
    json_put_text(json, "name", device->name);
    json_put_text(json, "profile", device->profile->name);
    json_put_text(json, "title", device->profile->title);
    json_put_text(json, "bus", device->bus);
    json_put_count(json, "unit_id", device->unit_id);
    json_put_text(json, "state", device_state_names[status.state]);
    json_put_time(json, "since", status.since);
    json_put_text(json, "last_error", *status.last_error.text ? status.last_error.text : NULL);
    json_put_time(json, "last_error_time", status.last_error_time);
}

void devices_get_all(struct call *call) {
    struct roster *roster = store_roster(call->service->store);
    struct buffer json = {0};
    json_open_object(&json, NULL);
    json_open_array(&json, "devices");
    for (size_t i = 0; i < roster->count; i++) {
        json_open_object(&json, NULL);
        put_summary(&json, roster->devices[i]);
        json_close_object(&json);
    }
    json_close_array(&json);
    json_close_object(&json);
    call_answer_json(call, &json);
    roster_release(roster);
}

static void put_flagged(struct buffer *json, const char *key, const struct device *device, const bool *chosen,
                        enum point_flag flag) {
    json_open_array(json, key);
    for (size_t i = 0; i < device->profile->point_count; i++) {
        if (chosen[i] && (device->point_flags[i] & flag)) {
            json_put_text(json, NULL, device->profile->points[i].name);
        }
    }
    json_close_array(json);
}

// The readings that `job` has fetched, if there is one, are in the profile's order.
static void put_points(struct buffer *json, const struct device *device, const bool *chosen,
                       const struct job *job) {
    size_t fetched = 0;
    json_open_object(json, "points");
    for (uint32_t i = 0; i < device->profile->point_count; i++) {
        if (!chosen[i]) {
            continue;
        }
        struct reading reading;
        if (job && fetched < job->item_count && job->items[fetched].point == i) {
            reading = job->items[fetched++].reading;
        } else {
            device_get_reading(device, i, &reading);
        }
        json_open_object(json, device->profile->points[i].name);
        json_put_reading(json, &reading);
        json_close_object(json);
    }
    json_close_object(json);
}

static void answer_device(struct call *call, const struct device *device, const bool *chosen,
                          const struct job *job) {
    struct buffer json = {0};
    json_open_object(&json, NULL);
    put_summary(&json, device);
    put_points(&json, device, chosen, job);
    put_flagged(&json, "writable_points", device, chosen, POINT_WRITABLE);
    put_flagged(&json, "live_points", device, chosen, POINT_LIVE);
    json_close_object(&json);
    call_answer_json(call, &json);
}

static void answer_fresh_device(struct call *call, const struct job *job) {
    bool *chosen = lookup_points(call, job->device);
    if (chosen) {
        answer_device(call, job->device, chosen, job);
    }
    free(chosen);
}

static void fetch_device(struct call *call, struct device *device, const bool *chosen) {
    struct job *job = job_create_read(device);
    for (uint32_t i = 0; i < device->profile->point_count; i++) {
        const struct point *point = &device->profile->points[i];
        if (chosen[i] && point->access != ACCESS_COMMAND && !point->read_clears) {
            job_add(job, i, NULL);
        }
    }
    if (job->item_count > 0) {
        errand_run(call, job, answer_fresh_device);
    } else {
        job_destroy(job);
        answer_device(call, device, chosen, NULL);
    }
}

void devices_get_one(struct call *call) {
    bool fresh;
    struct device *device = lookup_flag(call, "fresh", &fresh) ? lookup_device(call, call->names[0]) : NULL;
    if (!device) {
        return;
    }
    bool *chosen = lookup_points(call, device);
    if (chosen && fresh) {
        fetch_device(call, device, chosen);
    } else if (chosen) {
        answer_device(call, device, chosen, NULL);
    }
    free(chosen);
    device_release(device);
}

static void answer_reading(struct call *call, const struct reading *reading) {
    struct buffer json = {0};
    json_open_object(&json, NULL);
    json_put_reading(&json, reading);
    json_close_object(&json);
    call_answer_json(call, &json);
}

static void answer_fresh_point(struct call *call, const struct job *job) {
    answer_reading(call, &job->items[0].reading);
}

void devices_get_point(struct call *call) {
    bool fresh;
    struct device *device = lookup_flag(call, "fresh", &fresh) ? lookup_device(call, call->names[0]) : NULL;
    if (!device) {
        return;
    }
    uint32_t point = lookup_point(call, device, call->names[1]);
    if (point != NO_POINT && fresh && device->profile->points[point].access != ACCESS_COMMAND) {
        struct job *job = job_create_read(device);
        job_add(job, point, NULL);
        errand_run(call, job, answer_fresh_point);
    } else if (point != NO_POINT) {
        struct reading reading;
        device_get_reading(device, point, &reading);
        answer_reading(call, &reading);
    }
    device_release(device);
}
