#include "http/problem.h"

#include "http/json.h"

#include <inttypes.h>
#include <jansson.h>
#include <stdarg.h>
#include <stdio.h>

static const struct {
    unsigned status;
    const char *code;
} kinds[] = {
    [PROBLEM_BAD_REQUEST] = {400, "bad_request"},
    [PROBLEM_UNAUTHORIZED] = {401, "unauthorized"},
    [PROBLEM_FORBIDDEN] = {403, "forbidden"},
    [PROBLEM_NOT_FOUND] = {404, "not_found"},
    [PROBLEM_METHOD_NOT_ALLOWED] = {405, "method_not_allowed"},
    [PROBLEM_WRONG_STATE] = {409, "wrong_state"},
    [PROBLEM_TOO_LARGE] = {413, "too_large"},
    [PROBLEM_INVALID_VALUE] = {422, "invalid_value"},
    [PROBLEM_UNAVAILABLE] = {503, "unavailable"},
};

static const unsigned outcome_statuses[] = {
    [OUTCOME_NOT_FOUND] = 404,     [OUTCOME_READ_ONLY] = 403,    [OUTCOME_CONFIRMATION_REQUIRED] = 409,
    [OUTCOME_LOCKED] = 409,        [OUTCOME_WRONG_STATE] = 409,  [OUTCOME_NOT_APPLIED] = 409,
    [OUTCOME_INVALID_VALUE] = 422, [OUTCOME_WRITE_BUDGET] = 429, [OUTCOME_DEVICE_REFUSED] = 502,
    [OUTCOME_UNAVAILABLE] = 503,   [OUTCOME_NO_REPLY] = 504,
};

// A path may hold any bytes, but JSON only UTF-8.
static void make_utf8(char *text) {
    text_mend_end(text);
    json_t *checked = json_string(text);
    for (char *at = text; !checked && *at; at++) {
        if ((unsigned char)*at >= 0x80) {
            *at = '?';
        }
    }
    json_decref(checked);
}

static void problem_open(struct buffer *json, unsigned status, const char *code, struct error *detail) {
    make_utf8(detail->text);
    json_open_object(json, NULL);
    json_put_text(json, "title", MHD_get_reason_phrase_for(status));
    json_put_count(json, "status", status);
    json_put_text(json, "code", code);
    json_put_text(json, "detail", detail->text);
}

static void problem_send(struct call *call, unsigned status, struct buffer *json) {
    buffer_add_text(json, "}\n");
    call_add_header(call, "X-Content-Type-Options", "nosniff");
    call_answer(call, status, "application/problem+json", json);
}

bool problem_answer(struct call *call, enum http_problem problem, const char *format, ...) {
    struct error detail;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(detail.text, sizeof(detail.text), format, arguments);
    va_end(arguments);
    struct buffer json = {0};
    problem_open(&json, kinds[problem].status, kinds[problem].code, &detail);
    problem_send(call, kinds[problem].status, &json);
    return false;
}

static void put_written(struct buffer *json, const struct job *job) {
    const struct point *points = job->device->profile->points;
    json_open_array(json, "written");
    for (size_t i = 0; i < job->item_count; i++) {
        if (job->items[i].written) {
            json_put_text(json, NULL, points[job->items[i].point].name);
        }
    }
    json_close_array(json);
    json_open_object(json, "notes");
    for (size_t i = 0; i < job->item_count; i++) {
        json_put_optional(json, points[job->items[i].point].name, job->items[i].note.text);
    }
    json_close_object(json);
}

static void put_retry_after(struct call *call, struct buffer *json, duration wait) {
    uint64_t seconds = (uint64_t)time_max(1, (wait + SECOND - 1) / SECOND);
    char text[24];
    text_print(text, sizeof(text), "%" PRIu64, seconds);
    call_add_header(call, "Retry-After", text);
    json_put_count(json, "retry_after", seconds);
}

void problem_answer_job(struct call *call, const struct job *job) {
    struct error detail = job->detail;
    struct buffer json = {0};
    problem_open(&json, outcome_statuses[job->outcome], outcome_names[job->outcome], &detail);
    if (job->device && job->failed_point != NO_POINT) {
        json_put_text(&json, "point", job->device->profile->points[job->failed_point].name);
    }
    if (job->device && job->kind == JOB_WRITE) {
        put_written(&json, job);
    }
    if (job->outcome == OUTCOME_DEVICE_REFUSED) {
        json_put_count(&json, "exception", job->exception);
    }
    if (job->outcome == OUTCOME_WRITE_BUDGET) {
        put_retry_after(call, &json, job->retry_after);
    }
    problem_send(call, outcome_statuses[job->outcome], &json);
}
