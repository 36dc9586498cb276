#include "http/api/trends.h"

#include "http/api/lookup.h"
#include "http/api/moment.h"
#include "http/json.h"
#include "http/problem.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool wants_csv(const struct call *call) {
    const char *format = call_parameter(call, "format"), *accept = call_header(call, "Accept");
    return format ? strcmp(format, "csv") == 0 : accept && strstr(accept, "text/csv");
}

static void add_number(struct buffer *out, const char *before, double number, const char *gap) {
    if (isfinite(number)) {
        buffer_print(out, "%s%.15g", before, number);
    } else {
        buffer_print(out, "%s%s", before, gap);
    }
}

// A spreadsheet runs a cell that starts like a formula, and may start a cell after a semicolon or a tab.
static void add_text_cell(struct buffer *csv, const char *text) {
    buffer_add_text(csv, ",\"");
    for (const char *at = text; at && *at; at++) {
        bool may_start_cell = at == text || strchr(";, \"", at[-1]) || (unsigned char)at[-1] < ' ';
        if (may_start_cell && strchr("=+-@", *at)) {
            buffer_add_text(csv, "'");
        }
        buffer_add(csv, (unsigned char)*at < ' ' ? " " : at, 1);
        if (*at == '"') {
            buffer_add_text(csv, "\"");
        }
    }
    buffer_add_text(csv, "\"");
}

static void answer_csv(struct call *call, const struct history_query *query) {
    struct buffer csv = {0};
    buffer_add_text(&csv, "time,value,min,max,unit\r\n");
    for (size_t i = 0; i < query->sample_count; i++) {
        const struct history_sample *sample = &query->samples[i];
        char time[TIME_TEXT_SIZE];
        wall_time_format(sample->time, time);
        buffer_add_text(&csv, time);
        add_number(&csv, ",", sample->mean, "");
        add_number(&csv, ",", sample->min, "");
        add_number(&csv, ",", sample->max, "");
        add_text_cell(&csv, sample->unit);
        buffer_add_text(&csv, "\r\n");
    }
    char *disposition = text_format("attachment; filename=\"%s-%s.csv\"", query->device, query->point);
    call_add_header(call, "Content-Disposition", disposition);
    call_add_header(call, "X-Content-Type-Options", "nosniff");
    call_answer(call, MHD_HTTP_OK, "text/csv; charset=utf-8", &csv);
    free(disposition);
}

static void answer_json(struct call *call, const struct history_query *query) {
    struct buffer json = {0};
    json_open_object(&json, NULL);
    json_put_time(&json, "from", time_max(query->from, 1));
    json_put_time(&json, "to", time_max(query->to, 1));
    add_number(&json, ",\"step\":", query->step ? (double)query->step / SECOND : NAN, "null");
    json_open_array(&json, "samples");
    for (size_t i = 0; i < query->sample_count; i++) {
        const struct history_sample *sample = &query->samples[i];
        json_open_object(&json, NULL);
        json_put_time(&json, "time", time_max(sample->time, 1));
        add_number(&json, ",\"value\":", sample->mean, "null");
        add_number(&json, ",\"min\":", sample->min, "null");
        add_number(&json, ",\"max\":", sample->max, "null");
        json_put_text(&json, "unit", sample->unit);
        json_close_object(&json);
    }
    json_close_array(&json);
    json_close_object(&json);
    call_answer_json(call, &json);
}

static void answer(struct call *call) {
    static const enum http_problem problems[] = {
        [HISTORY_OFF] = PROBLEM_NOT_FOUND,
        [HISTORY_TOO_MANY_SAMPLES] = PROBLEM_BAD_REQUEST,
        [HISTORY_UNAVAILABLE] = PROBLEM_UNAVAILABLE,
    };
    const struct history_query *query = call->context;
    if (query->outcome != HISTORY_OK) {
        problem_answer(call, problems[query->outcome], "%s", query->detail.text);
    } else if (wants_csv(call)) {
        answer_csv(call, query);
    } else {
        answer_json(call, query);
    }
}

static bool check_recorded(struct call *call) {
    struct device *device = lookup_device(call, call->names[0]);
    if (!device) {
        return false;
    }
    uint32_t point = lookup_point(call, device, call->names[1]);
    bool recorded = point != NO_POINT && device->point_flags[point] & POINT_LIVE &&
                    history_can_record(&device->profile->points[point]);
    if (point != NO_POINT && !recorded) {
        problem_answer(call, PROBLEM_NOT_FOUND,
                       "%s has no history: only live points are recorded, and no text or clock",
                       call->names[1]);
    }
    device_release(device);
    return recorded;
}

static bool read_time(struct call *call, const char *name, wall_time now, wall_time *time) {
    const char *text = call_parameter(call, name);
    return !text || !*text || moment_parse(text, now, time) ||
           problem_answer(
               call, PROBLEM_BAD_REQUEST,
               "`%s` must be a time such as 2026-01-31T12:00:00Z, seconds since 1970, or a time before "
               "now such as -24h",
               name);
}

static bool read_step(struct call *call, duration *step) {
    const char *text = call_parameter(call, "step");
    if (!text || !*text) {
        return true;
    }
    char *with_unit = text_format("%ss", text);
    bool valid = duration_parse(text[strspn(text, "0123456789.")] ? text : with_unit, step);
    free(with_unit);
    if (!valid || *step < MILLISECOND) {
        return problem_answer(
            call, PROBLEM_BAD_REQUEST,
            "`step` must be a duration of at least 1ms, such as 5m; leave it out for each change");
    }
    *step -= *step % MILLISECOND;
    return true;
}

static bool read_parameters(struct call *call, struct history_query *query) {
    const char *format = call_parameter(call, "format");
    if (format && strcmp(format, "csv") != 0 && strcmp(format, "json") != 0) {
        return problem_answer(call, PROBLEM_BAD_REQUEST, "`format` must be json or csv");
    }
    wall_time now = clock_wall();
    query->to = NEVER;
    if (!read_time(call, "to", now, &query->to)) {
        return false;
    }
    query->from = time_min(query->to, now) - DAY;
    if (!read_time(call, "from", now, &query->from) || !read_step(call, &query->step)) {
        return false;
    }
    return query->from <= query->to ||
           problem_answer(call, PROBLEM_BAD_REQUEST, "`from` must not be after `to`");
}

static void release_query(void *query) {
    history_query_destroy(query);
}

static void on_query_done(struct history_query *query) {
    call_wake(query->context);
}

void trends_get(struct call *call) {
    if (!check_recorded(call)) {
        return;
    }
    struct history_query *query = history_query_create(call->names[0], call->names[1]);
    call->context = query;
    call->release = release_query;
    if (read_parameters(call, query)) {
        query->done = on_query_done;
        query->context = call;
        call_suspend(call, answer);
        history_submit(call->service->history, query);
    }
}
