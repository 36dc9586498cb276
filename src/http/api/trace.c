#include "http/api/trace.h"

#include "engine/poll/terms.h"
#include "engine/trace/meaning.h"
#include "http/api/lookup.h"
#include "http/json.h"
#include "http/problem.h"
#include "http/stream.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

struct viewer {
    struct engine *engine;
    struct trace *trace;
    char *bus;
    bool is_serial, has_started;
};

static const char *const outcome_words[] = {
    [ANSWER_OK] = "ok",           [ANSWER_EXCEPTION] = "exception", [ANSWER_TIMEOUT] = "timeout",
    [ANSWER_GARBLED] = "garbled", [ANSWER_CUT_OFF] = "cut_off",     [ANSWER_NOT_SENT] = "not_sent",
};

static void put_frame(struct buffer *json, const char *key, const struct frame *frame, size_t hidden) {
    static const char digits[] = "0123456789ABCDEF";
    char hex[3 * FRAME_LIMIT + 1] = "", *at = hex;
    for (size_t i = 0; i < frame->length; i++) {
        bool shown = i + hidden < frame->length;
        *at++ = (char)(shown ? digits[frame->bytes[i] >> 4] : '*');
        *at++ = (char)(shown ? digits[frame->bytes[i] & 0xF] : '*');
        *at++ = i + 1 < frame->length ? ' ' : '\0';
    }
    json_put_text(json, key, hex);
}

static void put_value(struct buffer *json, const struct image *image, uint32_t point, bool is_written) {
    struct value value;
    if (is_written && image->profile->points[point].is_trigger) {
        value_set_boolean(&value, true);
    } else if (!image_decode(image, point, &value) || (!is_written && rules_faulty(image, point))) {
        value_set_null(&value);
    }
    json_put_key(json, "value");
    value_add_json(&value, json);
    json_put_optional(json, "unit", value.kind == VALUE_NUMBER ? rules_view(image, point).unit : NULL);
}

static void put_meaning(struct buffer *json, struct traced *traced) {
    struct meaning meaning;
    meaning_find(&meaning, traced);
    json_put_text(json, "request", meaning.request);
    json_put_boolean(json, "writes", meaning.writes);
    json_open_object(json, "points");
    for (size_t i = 0; i < meaning.point_count; i++) {
        json_open_object(json, traced->device->profile->points[meaning.points[i]].name);
        if (meaning.has_values) {
            put_value(json, &traced->image, meaning.points[i], meaning.writes);
        }
        json_close_object(json);
    }
    json_close_object(json);
    meaning_release(&meaning);
}

static void put_outcome(struct buffer *json, const struct traced *traced) {
    const struct answer *answer = &traced->answer;
    struct error why;
    answer_explain(answer, traced->device ? traced->device->profile : NULL, &why);
    json_put_text(json, "outcome", outcome_words[answer->status]);
    if (answer->status == ANSWER_EXCEPTION) {
        json_put_count(json, "exception", answer->exception);
    }
    json_put_optional(json, "detail", why.text);
    if (answer->status == ANSWER_OK || answer->status == ANSWER_EXCEPTION) {
        json_put_milliseconds(json, "latency_ms", answer->latency);
    }
}

static void put_exchange(struct buffer *out, struct traced *traced, bool is_serial) {
    const struct answer *answer = &traced->answer;
    buffer_add_text(out, "event: exchange\ndata: {");
    json_put_time(out, "time", traced->time - (answer->finished - answer->started));
    json_put_time(out, "end_time", traced->time);
    json_put_count(out, "unit_id", traced->exchange.unit_id);
    json_put_text(out, "device", traced->device ? traced->device->name : NULL);
    if (is_serial) {
        json_put_line(out, "line", &traced->exchange.line);
    }
    json_put_boolean(out, "scan", traced->exchange.scanning);
    put_frame(out, "sent", &answer->sent, traced->sent_hidden);
    put_frame(out, "received", &answer->received, traced->received_hidden);
    put_meaning(out, traced);
    put_outcome(out, traced);
    buffer_add_text(out, "}\n\n");
}

// False if a reload has removed the bus.
static bool viewer_follow_bus(struct viewer *viewer) {
    struct config *config = engine_config(viewer->engine);
    bool exists = false;
    for (size_t i = 0; i < config->bus_count && !exists; i++) {
        exists = strcmp(config->buses[i].name, viewer->bus) == 0;
        viewer->is_serial = config->buses[i].link.transport == TRANSPORT_SERIAL;
    }
    config_release(config);
    return exists;
}

static enum stream_step viewer_fill(void *context, struct buffer *out) {
    struct viewer *viewer = context;
    if (!viewer_follow_bus(viewer)) {
        buffer_add_text(out, "event: end\ndata: {\"detail\":\"a reload has removed the bus\"}\n\n");
        return STREAM_END;
    }
    if (!viewer->has_started) {
        buffer_add_text(out, "event: started\ndata: {}\n\n");
        viewer->has_started = true;
    }
    while (out->length < STREAM_PIECE_SIZE) {
        uint64_t dropped;
        struct traced *traced = trace_next(viewer->trace, &dropped);
        if (dropped) {
            buffer_print(out, "event: dropped\ndata: {\"count\":%" PRIu64 "}\n\n", dropped);
        }
        if (!traced) {
            return STREAM_WAIT;
        }
        put_exchange(out, traced, viewer->is_serial);
        traced_destroy(traced);
    }
    return STREAM_MORE;
}

static void viewer_destroy(void *context) {
    struct viewer *viewer = context;
    trace_destroy(viewer->trace);
    free(viewer->bus);
    free(viewer);
}

void trace_get(struct call *call) {
    struct config *config = engine_config(call->service->engine);
    bool exists = lookup_bus(call, config, call->names[0]) != NULL;
    config_release(config);
    if (!exists) {
        return;
    }
    struct error error;
    struct trace *trace = trace_create(call->service->tracer, call->names[0], &error);
    if (!trace) {
        problem_answer(call, PROBLEM_UNAVAILABLE, "%s", error.text);
        return;
    }
    struct viewer *viewer = memory_alloc(1, sizeof(*viewer));
    *viewer =
        (struct viewer){.engine = call->service->engine, .trace = trace, .bus = text_copy(call->names[0])};
    stream_answer(call, &(struct stream_source){.media_type = "text/event-stream",
                                                .heartbeat = ": heartbeat\n\n",
                                                .fd = trace_fd(trace),
                                                .fill = viewer_fill,
                                                .release = viewer_destroy,
                                                .context = viewer});
}
