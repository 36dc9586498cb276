#include "http/api/writes.h"

#include "http/api/errand.h"
#include "http/api/lookup.h"
#include "http/body.h"
#include "http/json.h"
#include "http/problem.h"

static void put_item(struct buffer *json, const char *key, const struct job_item *item) {
    json_open_object(json, key);
    json_put_reading(json, &item->reading);
    json_put_boolean(json, "written", item->written);
    json_put_optional(json, "note", item->note.text);
    json_close_object(json);
}

static void answer_point(struct call *call, const struct job *job) {
    struct buffer json = {0};
    put_item(&json, NULL, &job->items[0]);
    call_answer_json(call, &json);
}

static void answer_points(struct call *call, const struct job *job) {
    struct buffer json = {0};
    json_open_object(&json, NULL);
    json_open_object(&json, "points");
    for (size_t i = 0; i < job->item_count; i++) {
        put_item(&json, job->device->profile->points[job->items[i].point].name, &job->items[i]);
    }
    json_close_object(&json);
    json_close_object(&json);
    call_answer_json(call, &json);
}

static void answer_reset(struct call *call, const struct job *job) {
    struct buffer json = {0};
    json_open_object(&json, NULL);
    json_put_text(&json, "status", "ok");
    json_put_optional(&json, "note", job->detail.text);
    json_close_object(&json);
    call_answer_json(call, &json);
}

static bool read_body(struct call *call, enum body_shape shape, struct body *body) {
    if (call_has_parameters(call)) {
        // Were it ignored, ?dry_run=true would write.
        return problem_answer(call, PROBLEM_BAD_REQUEST,
                              "a write takes no query; put confirm and dry_run in the JSON body");
    }
    struct error error;
    enum body_verdict verdict = body_parse(body, shape, &call->body, &error);
    return verdict == BODY_OK ||
           problem_answer(call, verdict == BODY_MALFORMED ? PROBLEM_BAD_REQUEST : PROBLEM_INVALID_VALUE, "%s",
                          error.text);
}

// NULL, with the call answered, if a point is unknown.
static struct job *make_job(struct call *call, enum body_shape shape, struct device *device,
                            const struct body *body) {
    char who[sizeof(((struct job *)NULL)->who)];
    call_describe_client(call, who, sizeof(who));
    struct job *job =
        shape == BODY_CONFIRMATION ? job_create_unlock_reset(device, who) : job_create_write(device, who);
    job->confirm = body->confirm;
    job->dry_run = body->dry_run;
    for (size_t i = 0; i < body->count; i++) {
        uint32_t point =
            lookup_point(call, device, shape == BODY_VALUE ? call->names[1] : body->items[i].point);
        if (point == NO_POINT) {
            job_destroy(job);
            return NULL;
        }
        job_add(job, point, &body->items[i].value);
    }
    return job;
}

static void submit(struct call *call, enum body_shape shape,
                   void (*answer)(struct call *, const struct job *)) {
    struct device *device = lookup_device(call, call->names[0]);
    if (!device) {
        return;
    }
    struct body body = {0};
    struct job *job = read_body(call, shape, &body) ? make_job(call, shape, device, &body) : NULL;
    if (job) {
        errand_run(call, job, answer);
    }
    body_release(&body);
    device_release(device);
}

void writes_put_point(struct call *call) {
    submit(call, BODY_VALUE, answer_point);
}

void writes_patch_device(struct call *call) {
    submit(call, BODY_VALUES, answer_points);
}

void writes_reset_unlock(struct call *call) {
    submit(call, BODY_CONFIRMATION, answer_reset);
}
