#include "http/api/scan.h"

#include "http/api/lookup.h"
#include "http/json.h"
#include "http/problem.h"
#include "http/stream.h"

#include <jansson.h>
#include <stdlib.h>
#include <string.h>

#define EXAMPLE "{\"units\": \"1-12,255\", \"lines\": \"factory\", \"timeout\": \"300ms\"}"

struct audience {
    struct scan *scan;
    bool is_serial;
};

static const char *const event_names[] = {
    [NEWS_PROGRESS] = "progress",
    [NEWS_FINDING] = "unit",
    [NEWS_WARNING] = "warning",
    [NEWS_END] = "end",
};

static void put_progress(struct buffer *json, const struct scan_progress *progress, bool is_serial) {
    json_put_count(json, "unit_id", progress->unit_id);
    if (is_serial) {
        json_put_line(json, "line", &progress->line);
    }
    json_put_count(json, "done", progress->done);
    json_put_count(json, "total", progress->total);
    json_put_count(json, "seconds_left", (uint64_t)((progress->left + SECOND - 1) / SECOND));
}

static void put_entry(struct buffer *json, const struct finding *finding) {
    json_open_object(json, "suggested");
    json_put_text(json, "name", finding->name);
    if (finding->any_unit_id) {
        json_put_boolean(json, "any_unit_id", true);
    }
    if (finding->timeout) {
        json_put_milliseconds(json, "timeout_ms", finding->timeout);
    }
    json_close_object(json);
}

static void put_finding(struct buffer *json, const struct finding *finding, bool is_serial) {
    json_put_count(json, "unit_id", finding->unit_id);
    if (is_serial) {
        json_put_line(json, "line", &finding->line);
    }
    json_put_text(json, "profile", finding->profile ? finding->profile->name : NULL);
    json_put_text(json, "title", finding->profile ? finding->profile->title : NULL);
    json_put_text(json, "model", finding->model.kind == VALUE_NULL ? NULL : finding->model.text);
    json_put_milliseconds(json, "latency_ms", finding->latency);
    json_put_text(json, "device", finding->device ? finding->device->name : NULL);
    json_put_optional(json, "note", finding->note.text);
    if (*finding->name) {
        put_entry(json, finding);
    }
}

static void put_news(struct buffer *out, const struct scan_news *news, bool is_serial) {
    buffer_print(out, "event: %s\ndata: {", event_names[news->kind]);
    if (news->kind == NEWS_PROGRESS) {
        put_progress(out, &news->progress, is_serial);
    } else if (news->kind == NEWS_FINDING) {
        put_finding(out, &news->finding, is_serial);
    } else {
        if (news->kind == NEWS_END) {
            json_put_boolean(out, "complete", !*news->text.text);
        }
        json_put_optional(out, "detail", news->text.text);
    }
    buffer_add_text(out, "}\n\n");
}

static enum stream_step audience_fill(void *context, struct buffer *out) {
    struct audience *audience = context;
    struct scan_news news;
    while (scan_next(audience->scan, &news)) {
        put_news(out, &news, audience->is_serial);
        if (news.kind == NEWS_END || out->length >= STREAM_PIECE_SIZE) {
            return news.kind == NEWS_END ? STREAM_END : STREAM_MORE;
        }
    }
    return STREAM_WAIT;
}

static void audience_destroy(void *context) {
    struct audience *audience = context;
    scan_leave(audience->scan);
    free(audience);
}

static bool take_member(struct scan_order *order, const char *key, const json_t *value, struct error *error) {
    static const struct {
        const char *key;
        bool (*set)(struct scan_order *, const char *, struct error *);
    } members[] = {{"units", scan_order_set_units},
                   {"lines", scan_order_set_lines},
                   {"timeout", scan_order_set_timeout}};
    for (size_t i = 0; i < LENGTH(members); i++) {
        if (strcmp(key, members[i].key) == 0) {
            return json_is_string(value) ? members[i].set(order, json_string_value(value), error)
                                         : error_set(error, "\"%s\" must be a string, as in " EXAMPLE, key);
        }
    }
    return error_set(error, "a scan has no option \"%.100s\"; it takes " EXAMPLE, key);
}

static bool parse_order(const struct call *call, struct scan_order *order, struct error *error) {
    scan_order_init(order);
    json_t *body = call->body.length
                       ? json_loadb(call->body.data, call->body.length, JSON_REJECT_DUPLICATES, NULL)
                       : json_object();
    bool parsed = (json_is_object(body) && !call_has_parameters(call)) ||
                  error_set(error, "a scan takes its options as a JSON body, such as " EXAMPLE);
    const char *key;
    json_t *value;
    json_object_foreach(body, key, value) {
        parsed = parsed && take_member(order, key, value, error);
    }
    json_decref(body);
    return parsed;
}

static bool may_scan(struct call *call, const struct bus_config *bus, struct scan_order *order) {
    struct error error;
    if (!parse_order(call, order, &error)) {
        return problem_answer(call, PROBLEM_BAD_REQUEST, "%s", error.text);
    }
    if (order->lines != LINES_CONFIGURED && bus->link.transport != TRANSPORT_SERIAL) {
        return problem_answer(
            call, PROBLEM_BAD_REQUEST,
            "%s is no serial port, so modgate cannot change its line settings; leave `lines` out, "
            "and set them on the converter",
            bus->name);
    }
    return !scans_include(call->service->scans, bus->name) ||
           problem_answer(call, PROBLEM_WRONG_STATE, "%s is being scanned already; wait for that scan to end",
                          bus->name);
}

static void answer_with_scan(struct call *call, struct config *config, const struct bus_config *bus,
                             const struct scan_order *order) {
    struct error error;
    struct scan *scan = scan_start(call->service->scans, config, bus, order, &error);
    if (!scan) {
        problem_answer(call, PROBLEM_UNAVAILABLE, "%s", error.text);
        return;
    }
    struct audience *audience = memory_alloc(1, sizeof(*audience));
    *audience = (struct audience){scan, bus->link.transport == TRANSPORT_SERIAL};
    stream_answer(call, &(struct stream_source){.media_type = "text/event-stream",
                                                .heartbeat = ": heartbeat\n\n",
                                                .fd = scan_fd(scan),
                                                .fill = audience_fill,
                                                .release = audience_destroy,
                                                .context = audience});
}

void scan_post(struct call *call) {
    struct config *config = engine_config(call->service->engine);
    const struct bus_config *bus = lookup_bus(call, config, call->names[0]);
    struct scan_order order;
    if (bus && may_scan(call, bus, &order)) {
        answer_with_scan(call, config, bus, &order);
    }
    config_release(config);
}
