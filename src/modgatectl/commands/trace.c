#include "modgatectl/command.h"
#include "modgatectl/points.h"

#include <string.h>

enum {
    ERRORS
};
enum {
    TIME_WIDTH = 12, // "13:45:10.250"
    NAMES_SHOWN = 6  // of the points of a read that failed
};

static void frame_print(const json_t *exchange, const char *time_key, const char *arrow,
                        const char *hex_key) {
    const char *time = json_member_text(exchange, time_key), *fraction = strchr(time, '.');
    char local[32];
    time_localise(time, local);
    terminal_line(stdout, STYLE_DIM, "%s%.4s %s %s", *local ? strchr(local, ' ') + 1 : "",
                  fraction ? fraction : "", arrow,
                  *json_member_text(exchange, hex_key) ? json_member_text(exchange, hex_key) : "(nothing)");
}

static void words_print(enum style style, struct buffer *text) {
    terminal_line(stdout, style, "%*s   %s", TIME_WIDTH, "", buffer_text(text));
    buffer_release(text);
}

static void points_add(struct buffer *text, const json_t *exchange) {
    json_t *points = json_object_get(exchange, "points"), *point;
    const char *name;
    size_t count = 0;
    json_object_foreach(points, name, point) {
        const json_t *value = json_object_get(point, "value");
        const char *unit = json_member_text(point, "unit");
        if (!value && count == NAMES_SHOWN) {
            buffer_print(text, " and %zu more", json_object_size(points) - count);
            return;
        }
        buffer_print(text, "%s%s", count++ ? ", " : ": ", name);
        if (value) {
            buffer_print(text, "=%s%s%s", json_is_null(value) ? "invalid" : json_text(value),
                         *unit ? " " : "", unit);
        }
    }
}

static void request_print(const json_t *exchange, bool with_points) {
    const char *device = json_member_text(exchange, "device");
    struct buffer text = {0};
    frame_print(exchange, "time", ">", "sent");
    buffer_print(&text, "%s%s%sunit %s: %s", json_member_is(exchange, "scan", "true") ? "scan of " : "",
                 device, *device ? ", " : "", json_member_text(exchange, "unit_id"),
                 json_member_text(exchange, "request"));
    if (with_points) {
        points_add(&text, exchange);
    }
    words_print(json_member_is(exchange, "writes", "true") ? STYLE_BOLD : STYLE_PLAIN, &text);
}

static void exchange_print(const json_t *exchange) {
    bool is_ok = json_member_is(exchange, "outcome", "ok");
    bool reply_has_values = is_ok && !json_member_is(exchange, "writes", "true");
    struct buffer text = {0};
    request_print(exchange, !reply_has_values);
    frame_print(exchange, "end_time", "<", "received");
    buffer_add_text(&text, is_ok ? "ok" : json_member_text(exchange, "detail"));
    if (json_object_get(exchange, "latency_ms")) {
        buffer_print(&text, " after %.1f ms", json_member_number(exchange, "latency_ms"));
    }
    if (reply_has_values) {
        points_add(&text, exchange);
    }
    words_print(is_ok                                              ? STYLE_GOOD
                : json_member_is(exchange, "outcome", "exception") ? STYLE_WARNING
                                                                   : STYLE_BAD,
                &text);
}

static bool event_take(void *context, const char *kind, const json_t *data) {
    const struct invocation *invocation = context;
    if (invocation->options[ERRORS] && json_member_is(data, "outcome", "ok")) {
        return true;
    }
    if (strcmp(kind, "end") == 0) {
        client_set_failure(invocation->client,
                           failure_create("not_found", "%s", json_member_text(data, "detail")));
        return false;
    }
    if (invocation->json) {
        json_print_event(kind, data);
    } else if (strcmp(kind, "started") == 0) {
        terminal_line(stderr, STYLE_DIM, "Tracing %s; stop with Ctrl-C.", invocation->operands[0]);
    } else if (strcmp(kind, "dropped") == 0) {
        terminal_line(stdout, STYLE_WARNING, "Exchanges dropped here, as the output was too slow: %s",
                      json_member_text(data, "count"));
    } else if (strcmp(kind, "exchange") == 0) {
        exchange_print(data);
    }
    return true;
}

static enum exit_code trace_run(const struct invocation *invocation) {
    struct buffer path = {0};
    path_add(&path, "/buses/", invocation->operands[0]);
    buffer_add_text(&path, "/trace");
    client_catch_interrupts();
    client_stream(invocation->client, "GET", path.data, NULL, event_take, (void *)invocation);
    buffer_release(&path);
    return client_interrupted() ? EXIT_DONE : client_report(invocation->client);
}

const struct command command_trace = {
    .name = "trace",
    .operands = "BUS",
    .summary = "Show each frame on a bus, in hex and in words",
    .least_operands = 1,
    .most_operands = 1,
    .options = {[ERRORS] = {"errors", NULL, "show only the exchanges that fail"}},
    .run = trace_run,
};
