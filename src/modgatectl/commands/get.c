#include "modgatectl/command.h"
#include "modgatectl/points.h"

#include <string.h>

enum {
    FRESH
};

static bool is_named(const struct invocation *invocation, const char *point) {
    for (size_t i = 1; i < invocation->operand_count; i++) {
        if (strcmp(invocation->operands[i], point) == 0) {
            return true;
        }
    }
    return false;
}

static void row_add(struct table *table, const char *point, const json_t *reading) {
    enum style style = quality_style(reading);
    char since[32] = "", quality[64] = "";
    if (json_member_is(reading, "quality", "stale")) {
        time_localise(json_member_text(reading, "time"), since);
    }
    if (!json_member_is(reading, "quality", "good")) {
        text_print(quality, sizeof(quality), "%s%s%s", json_member_text(reading, "quality"),
                   *since ? ", read " : "", since);
    }
    table_add(table, STYLE_PLAIN, point);
    table_add(table, style, reading_value(reading));
    table_add(table, STYLE_PLAIN, json_member_text(reading, "unit"));
    table_add(table, style, quality);
}

// Points that this unit lacks would bury the others, so they show only when asked for by name.
static void readings_print(const struct invocation *invocation, json_t *device) {
    static const struct column columns[] = {
        {"POINT", false}, {"VALUE", true}, {"UNIT", false}, {"QUALITY", false}};
    struct table table = {.columns = columns, .column_count = LENGTH(columns)};
    size_t lacking = 0;
    const char *point;
    json_t *reading;
    json_object_foreach(json_object_get(device, "points"), point, reading) {
        if (json_member_is(reading, "quality", "unsupported") && !is_named(invocation, point)) {
            lacking++;
        } else {
            row_add(&table, point, reading);
        }
    }
    table_finish(&table);
    if (lacking > 0) {
        terminal_line(stderr, STYLE_DIM, "Not shown: %zu point%s that this unit lacks.", lacking,
                      lacking == 1 ? "" : "s");
    }
    if (json_member_is(device, "state", "offline")) {
        terminal_complain("%s is offline: %s", invocation->operands[0],
                          json_member_text(device, "last_error"));
    }
}

static enum exit_code get_run(const struct invocation *invocation) {
    json_t *device = points_fetch(invocation->client, invocation->operands[0], invocation->operands + 1,
                                  invocation->operand_count - 1, invocation->options[FRESH] != NULL);
    if (!device) {
        return client_report(invocation->client);
    }
    if (invocation->json) {
        json_print(device);
    } else {
        readings_print(invocation, device);
    }
    enum exit_code code = json_member_is(device, "state", "offline") ? EXIT_UNAVAILABLE : EXIT_DONE;
    json_decref(device);
    return code;
}

const struct command command_get = {
    .name = "get",
    .operands = "DEVICE [GLOB...]",
    .summary = "Show a device's readings",
    .least_operands = 1,
    .most_operands = ANY_NUMBER,
    .options = {[FRESH] = {"fresh", NULL, "ask the device, not the daemon's memory"}},
    .run = get_run,
};
