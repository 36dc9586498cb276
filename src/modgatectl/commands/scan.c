// Standard output gets the `devices:` block and nothing else, so that it can go to a file.
#include "modgatectl/command.h"
#include "modgatectl/terminal.h"

#include <ctype.h>
#include <string.h>

enum {
    UNITS,
    LINES,
    TIMEOUT
};

struct listing {
    const struct invocation *invocation;
    json_t *units;
    bool has_begun, is_serial, is_complete;
    int tenths_shown; // of the progress, where no line can be redrawn
};

// " at 9600 8E1", or nothing on a network.
static void line_add(struct buffer *text, const json_t *event) {
    const json_t *line = json_object_get(event, "line");
    if (line) {
        buffer_print(text, " at %s 8%c%s", json_member_text(line, "baud"),
                     toupper((unsigned char)*json_member_text(line, "parity")),
                     json_member_text(line, "stop_bits"));
    }
}

static void unit_describe(FILE *stream, enum style style, const char *prefix, const json_t *unit) {
    const char *title = json_member_text(unit, "title"), *model = json_member_text(unit, "model");
    const char *device = json_member_text(unit, "device"), *note = json_member_text(unit, "note");
    struct buffer text = {0};
    buffer_print(&text, "%sUnit %s", prefix, json_member_text(unit, "unit_id"));
    line_add(&text, unit);
    buffer_print(&text, ": %s%s%s", *title ? title : "unrecognised", *model ? ", model " : "", model);
    buffer_print(&text, "%s%s%s%s", *device ? "; already configured as " : "", device, *note ? "; " : "",
                 note);
    terminal_line(stream, style, "%s", text.data);
    buffer_release(&text);
}

static void name_add(struct buffer *text, const char *before, const char *name) {
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-.";
    buffer_add_text(text, before);
    if (isalpha((unsigned char)*name) && !name[strspn(name, plain)] && strcasecmp(name, "null") != 0) {
        buffer_add_text(text, name);
    } else {
        buffer_add_json_string(text, name);
    }
}

static void entry_print(const char *bus, const json_t *unit, const json_t *suggested) {
    const json_t *line = json_object_get(unit, "line");
    struct buffer text = {0};
    name_add(&text, "  ", json_member_text(suggested, "name"));
    name_add(&text, ": {profile: ", json_member_text(unit, "profile"));
    name_add(&text, ", bus: ", bus);
    buffer_print(&text, ", unit_id: %s", json_member_text(unit, "unit_id"));
    if (line) {
        buffer_print(&text, ", baud: %s, parity: %s, stop_bits: %s", json_member_text(line, "baud"),
                     json_member_text(line, "parity"), json_member_text(line, "stop_bits"));
    }
    if (json_member_is(suggested, "any_unit_id", "true")) {
        buffer_add_text(&text, ", any_unit_id: true");
    }
    if (json_object_get(suggested, "timeout_ms")) {
        buffer_print(&text, ", timeout: %.0fms", json_member_number(suggested, "timeout_ms"));
    }
    terminal_line(stdout, STYLE_PLAIN, "%s}", text.data);
    buffer_release(&text);
}

static void block_print(const struct listing *listing) {
    terminal_line(stdout, STYLE_PLAIN, "devices:");
    for (size_t i = 0; i < json_array_size(listing->units); i++) {
        const json_t *unit = json_array_get(listing->units, i),
                     *suggested = json_object_get(unit, "suggested");
        unit_describe(stdout, STYLE_DIM, "  # ", unit);
        if (suggested) {
            entry_print(listing->invocation->operands[0], unit, suggested);
        }
    }
}

static void progress_show(struct listing *listing, const json_t *progress) {
    double total = json_member_number(progress, "total");
    int percent = total > 0 ? (int)(100 * json_member_number(progress, "done") / total) : 0;
    long left = (long)json_member_number(progress, "seconds_left");
    struct buffer text = {0};
    buffer_print(&text, "%3d%%  %ld:%02ld left  unit %s", percent, left / 60, left % 60,
                 json_member_text(progress, "unit_id"));
    line_add(&text, progress);
    if (terminal_shows_progress()) {
        terminal_progress("%s", text.data);
    } else if (percent / 10 >= listing->tenths_shown) {
        terminal_line(stderr, STYLE_PLAIN, "%s", text.data);
        listing->tenths_shown = percent / 10 + 1;
    }
    buffer_release(&text);
}

// In the order of the unit ids.
static void unit_insert(json_t *units, const json_t *unit) {
    size_t at = json_array_size(units);
    while (at > 0 && json_member_number(json_array_get(units, at - 1), "unit_id") >
                         json_member_number(unit, "unit_id")) {
        at--;
    }
    json_array_insert_new(units, at, json_deep_copy(unit));
}

static bool event_take(void *context, const char *kind, const json_t *data) {
    struct listing *listing = context;
    listing->has_begun = true;
    listing->is_serial |= json_object_get(data, "line") != NULL;
    if (listing->invocation->json) {
        json_print_event(kind, data);
    } else if (strcmp(kind, "progress") == 0) {
        progress_show(listing, data);
    } else if (strcmp(kind, "warning") == 0) {
        terminal_line(stderr, STYLE_WARNING, "Warning: %s", json_member_text(data, "detail"));
    } else if (strcmp(kind, "unit") == 0) {
        unit_describe(stderr, STYLE_GOOD, "", data);
        unit_insert(listing->units, data);
    }
    if (strcmp(kind, "end") != 0) {
        return true;
    }
    listing->is_complete = json_member_is(data, "complete", "true");
    if (!listing->is_complete) {
        client_set_failure(
            listing->invocation->client,
            failure_create("unavailable", "the scan stopped early: %s", json_member_text(data, "detail")));
    }
    return false;
}

static void summary_print(const struct listing *listing) {
    size_t count = json_array_size(listing->units);
    const char *lines = listing->invocation->options[LINES];
    bool has_more_lines = listing->is_serial && listing->is_complete && !(lines && strcmp(lines, "all") == 0);
    terminal_line(stderr, STYLE_BOLD, "Found %zu unit%s%s.", count, count == 1 ? "" : "s",
                  listing->is_complete ? "" : " so far");
    if (has_more_lines) {
        terminal_line(stderr, STYLE_PLAIN, "To try other line settings, add --lines %s.",
                      lines && strcmp(lines, "factory") == 0 ? "all" : "factory");
    }
    if (count == 0 && listing->is_complete) {
        terminal_line(stderr, STYLE_PLAIN, "Check the power and the wiring, or try a longer --timeout.");
    }
}

static json_t *order_create(const struct invocation *invocation) {
    static const char *const keys[] = {[UNITS] = "units", [LINES] = "lines", [TIMEOUT] = "timeout"};
    json_t *order = json_object();
    for (size_t i = 0; i < LENGTH(keys); i++) {
        if (invocation->options[i]) {
            struct buffer safe = {0};
            terminal_make_safe(invocation->options[i], &safe); // JSON holds only UTF-8
            json_object_set_new(order, keys[i], json_string(buffer_text(&safe)));
            buffer_release(&safe);
        }
    }
    return order;
}

static enum exit_code scan_run(const struct invocation *invocation) {
    struct listing listing = {.invocation = invocation, .units = json_array()};
    struct buffer path = {0};
    json_t *order = order_create(invocation);
    path_add(&path, "/buses/", invocation->operands[0]);
    buffer_add_text(&path, "/scan");
    client_catch_interrupts();
    client_stream(invocation->client, "POST", path.data, order, event_take, &listing);
    if (listing.has_begun && !invocation->json) {
        summary_print(&listing);
    }
    if (json_array_size(listing.units) > 0) {
        block_print(&listing);
    }
    json_decref(listing.units);
    json_decref(order);
    buffer_release(&path);
    return listing.is_complete ? EXIT_DONE : client_report(invocation->client);
}

const struct command command_scan = {
    .name = "scan",
    .operands = "BUS",
    .summary = "Find and name the units on a bus",
    .least_operands = 1,
    .most_operands = 1,
    .options =
        {
            [UNITS] = {"units", "IDS", "such as 1-12,255; by default 1-247,254,255"},
            [LINES] = {"lines", "WHICH", "line settings to try: configured (the default), factory or all"},
            [TIMEOUT] = {"timeout", "TIME", "how long to wait for each unit, such as 300ms"},
        },
    .run = scan_run,
};
