#include "modgatectl/command.h"
#include "modgatectl/points.h"

enum {
    CHECK
};

static void health_print(const json_t *status) {
    terminal_line(stdout, json_member_is(status, "status", "ok") ? STYLE_GOOD : STYLE_WARNING,
                  "%s: %s of %s devices online (modgated %s)", json_member_text(status, "site"),
                  json_member_text(status, "devices_online"), json_member_text(status, "devices_total"),
                  json_member_text(status, "version"));
    if (*json_member_text(status, "history_error")) {
        terminal_line(stdout, STYLE_BAD, "History: %s", json_member_text(status, "history_error"));
    }
    if (*json_member_text(status, "history_note")) {
        terminal_line(stdout, STYLE_WARNING, "History: %s", json_member_text(status, "history_note"));
    }
}

static void devices_print(const json_t *devices) {
    static const struct column columns[] = {{"DEVICE", false}, {"PROFILE", false}, {"BUS", false},
                                            {"UNIT ID", true}, {"STATE", false},   {"SINCE", false}};
    struct table table = {.columns = columns, .column_count = LENGTH(columns)};
    for (size_t i = 0; i < json_array_size(devices); i++) {
        const json_t *device = json_array_get(devices, i);
        const char *state = json_member_text(device, "state");
        char since[32];
        time_localise(json_member_text(device, "since"), since);
        table_add(&table, STYLE_PLAIN, json_member_text(device, "name"));
        table_add(&table, STYLE_PLAIN, json_member_text(device, "profile"));
        table_add(&table, STYLE_PLAIN, json_member_text(device, "bus"));
        table_add(&table, STYLE_PLAIN, json_member_text(device, "unit_id"));
        table_add(&table, state_style(state), state);
        table_add(&table, STYLE_DIM, since);
    }
    fputs(table.count > 0 ? "\n" : "", stdout);
    table_finish(&table);
}

static void bus_add(struct table *table, const json_t *bus) {
    bool connected = json_member_is(bus, "connected", "true");
    bool overloaded = json_member_is(bus, "overloaded", "true");
    char load[32], latency[32];
    text_print(load, sizeof(load), "%.0f %%", 100 * json_member_number(bus, "load"));
    text_print(latency, sizeof(latency), "%.1f ms", json_member_number(bus, "latency_ms"));
    table_add(table, STYLE_PLAIN, json_member_text(bus, "name"));
    table_add(table, STYLE_PLAIN, json_member_text(bus, "address"));
    if (connected) {
        table_add(table, overloaded ? STYLE_WARNING : STYLE_GOOD, overloaded ? "overloaded" : "open");
    } else {
        table_add(table, *json_member_text(bus, "last_error") ? STYLE_BAD : STYLE_DIM, "closed");
    }
    table_add(table, STYLE_PLAIN, load);
    table_add(table, STYLE_PLAIN, json_member_number(bus, "replies") > 0 ? latency : "-");
    table_add(table, STYLE_PLAIN, json_member_text(bus, "requests"));
    table_add(table, STYLE_PLAIN, json_member_text(bus, "timeouts"));
    table_add(table, STYLE_PLAIN, json_member_text(bus, "bad_frames"));
}

static void buses_print(const json_t *buses) {
    static const struct column columns[] = {{"BUS", false},     {"ADDRESS", false},  {"LINK", false},
                                            {"LOAD", true},     {"LATENCY", true},   {"REQUESTS", true},
                                            {"TIMEOUTS", true}, {"BAD FRAMES", true}};
    struct table table = {.columns = columns, .column_count = LENGTH(columns)};
    for (size_t i = 0; i < json_array_size(buses); i++) {
        bus_add(&table, json_array_get(buses, i));
    }
    fputs(table.count > 0 ? "\n" : "", stdout);
    table_finish(&table);
}

static void errors_add(struct table *table, const char *kind, const json_t *list) {
    for (size_t i = 0; i < json_array_size(list); i++) {
        const json_t *item = json_array_get(list, i);
        bool over = json_member_is(item, "state", "online") || json_member_is(item, "connected", "true");
        char name[96], time[32];
        text_print(name, sizeof(name), "%s%s", kind, json_member_text(item, "name"));
        time_localise(json_member_text(item, "last_error_time"), time);
        if (*json_member_text(item, "last_error")) {
            table_add(table, STYLE_PLAIN, name);
            table_add(table, STYLE_DIM, time);
            table_add(table, over ? STYLE_DIM : STYLE_BAD, json_member_text(item, "last_error"));
        }
    }
}

static void errors_print(const json_t *status) {
    static const struct column columns[] = {{"WHERE", false}, {"WHEN", false}, {"LAST ERROR", false}};
    struct table table = {.columns = columns, .column_count = LENGTH(columns)};
    errors_add(&table, "", json_object_get(status, "devices"));
    errors_add(&table, "bus ", json_object_get(status, "buses"));
    fputs(table.count > 0 ? "\n" : "", stdout);
    table_finish(&table);
}

// The members of three answers in one object.
static json_t *status_fetch(struct client *client) {
    static const char *const paths[] = {"/health", "/devices", "/buses"};
    json_t *status = json_object();
    for (size_t i = 0; i < LENGTH(paths); i++) {
        json_t *part = client_call(client, "GET", paths[i], NULL);
        if (!part) {
            json_decref(status);
            return NULL;
        }
        json_object_update_new(status, part);
    }
    return status;
}

static enum exit_code status_run(const struct invocation *invocation) {
    json_t *status = status_fetch(invocation->client);
    if (!status) {
        return client_report(invocation->client);
    }
    if (invocation->json) {
        json_print(status);
    } else {
        health_print(status);
        devices_print(json_object_get(status, "devices"));
        buses_print(json_object_get(status, "buses"));
        errors_print(status);
    }
    bool degraded = !json_member_is(status, "status", "ok");
    json_decref(status);
    return degraded && invocation->options[CHECK] ? EXIT_INCOMPLETE : EXIT_DONE;
}

const struct command command_status = {
    .name = "status",
    .operands = "",
    .summary = "Show the devices, the buses and their last errors",
    .options = {[CHECK] = {"check", NULL, "exit with 2 unless all is well"}},
    .run = status_run,
};
