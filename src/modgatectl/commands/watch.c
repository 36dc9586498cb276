#include "modgatectl/command.h"
#include "modgatectl/points.h"

#include <string.h>
#include <time.h>
#include <unistd.h>

enum {
    VALUE_WIDTH = 9
};

struct watch {
    const struct invocation *invocation;
    json_t *held; // a stream's first events, until all are there and the columns' widths are known
    int device_width, point_width;
    bool ever_synced;
};

static const char *event_time(const json_t *event, char out[static 32]) {
    time_t now = time(NULL);
    struct tm parts;
    if (json_member_is(event, "quality", "good")) {
        time_localise(json_member_text(event, "time"), out);
    } else {
        strftime(out, 32, "%Y-%m-%d %H:%M:%S", localtime_r(&now, &parts));
    }
    return *out ? strchr(out, ' ') + 1 : "";
}

static void reading_print(const struct watch *watch, const json_t *reading) {
    struct buffer text = {0};
    const char *unit = json_member_text(reading, "unit");
    buffer_print(&text, "%-*s  %*s%s%s", watch->point_width, json_member_text(reading, "point"), VALUE_WIDTH,
                 reading_value(reading), *unit ? " " : "", unit);
    if (!json_member_is(reading, "quality", "good")) {
        buffer_print(&text, "  %s", json_member_text(reading, "quality"));
    }
    terminal_line(stdout, quality_style(reading), "%s", buffer_text(&text));
    buffer_release(&text);
}

static void event_print(const struct watch *watch, const json_t *event) {
    if (watch->invocation->json) {
        json_print(event);
        return;
    }
    char time[32], start[160];
    const char *state = json_member_text(event, "state");
    text_print(start, sizeof(start), "%s  %-*s  ", event_time(event, time), watch->device_width,
               json_member_text(event, "device"));
    terminal_put(stdout, STYLE_DIM, start);
    if (json_member_is(event, "event", "reading")) {
        reading_print(watch, event);
    } else {
        terminal_line(stdout, state_style(state), "is %s", *state ? state : json_member_text(event, "event"));
    }
}

static bool is_wanted(const struct watch *watch, const char *kind, const json_t *data) {
    const struct invocation *invocation = watch->invocation;
    bool is_start = watch->held && !invocation->json;
    if (strcmp(kind, "reading") != 0) {
        return invocation->json || (strcmp(kind, "synced") != 0 && !(is_start && strcmp(kind, "added") == 0));
    }
    if (is_start &&
        (json_member_is(data, "quality", "unsupported") || json_member_is(data, "quality", "pending"))) {
        return false;
    }
    return invocation->operand_count < 2 ||
           points_match(invocation->operands + 1, invocation->operand_count - 1,
                        json_member_text(data, "point"));
}

static void widen(int *width, const char *name) {
    *width = (int)strlen(name) > *width ? (int)strlen(name) : *width;
}

static void held_print(struct watch *watch) {
    for (size_t i = 0; i < json_array_size(watch->held); i++) {
        event_print(watch, json_array_get(watch->held, i));
    }
    json_decref(watch->held);
    watch->held = NULL;
    watch->ever_synced = true;
}

static bool event_take(void *context, const char *kind, const json_t *data) {
    struct watch *watch = context;
    if (is_wanted(watch, kind, data)) {
        json_t *event = json_pack("{ss}", "event", kind);
        json_object_update(event, (json_t *)data);
        widen(&watch->device_width, json_member_text(event, "device"));
        widen(&watch->point_width, json_member_text(event, "point"));
        if (watch->held) {
            json_array_append(watch->held, event);
        } else {
            event_print(watch, event);
        }
        json_decref(event);
    }
    if (strcmp(kind, "synced") == 0) {
        held_print(watch);
    }
    return true;
}

// Outlasts a restart of the daemon, but not a refusal.
static enum exit_code follow(struct watch *watch, const char *path) {
    struct client *client = watch->invocation->client;
    while (!client_interrupted()) {
        watch->held = json_array();
        client_stream(client, "GET", path, NULL, event_take, watch);
        bool was_live = !watch->held;
        json_decref(watch->held);
        enum exit_code code = failure_exit_code(client_failure(client));
        if (code == EXIT_INTERRUPTED) {
            break;
        }
        if (!watch->ever_synced || (code != EXIT_UNREACHABLE && code != EXIT_UNAVAILABLE)) {
            return client_report(client);
        }
        if (was_live) {
            failure_advise(client_failure(client), "waiting for it to return");
            client_report(client);
            fflush(stdout);
        }
        sleep(1);
    }
    return EXIT_DONE;
}

static enum exit_code watch_run(const struct invocation *invocation) {
    if (invocation->operand_count > 1) {
        json_t *device = points_fetch(invocation->client, invocation->operands[0], invocation->operands + 1,
                                      invocation->operand_count - 1, false);
        if (!device) {
            return client_report(invocation->client);
        }
        json_decref(device);
    }
    struct buffer path = {0};
    buffer_add_text(&path, "/events");
    if (invocation->operand_count > 0) {
        path_add(&path, "?device=", invocation->operands[0]);
    }
    client_catch_interrupts();
    enum exit_code code = follow(&(struct watch){.invocation = invocation}, buffer_text(&path));
    buffer_release(&path);
    return code;
}

const struct command command_watch = {
    .name = "watch",
    .operands = "[DEVICE [GLOB...]]",
    .summary = "Show the readings, then each change",
    .most_operands = ANY_NUMBER,
    .run = watch_run,
};
