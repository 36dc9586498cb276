#include "modgatectl/command.h"
#include "modgatectl/points.h"
#include "profile/value.h"

#include <stdlib.h>
#include <string.h>

enum {
    CONFIRM,
    DRY_RUN
};

// NULL if the text is not UTF-8.
static json_t *value_from_text(const char *text) {
    struct value value;
    return value_parse(&value, text) && value.kind != VALUE_TEXT ? json_parse(text, strlen(text))
                                                                 : json_string(text);
}

// Returns a failure, or NULL.
static json_t *assignment_add(json_t *values, const char *word) {
    const char *equals = strchr(word, '=');
    if (!equals || equals == word) {
        return failure_create("usage", "\"%s\" is not POINT=VALUE; leave no blank around the '='", word);
    }
    char *point = text_format("%.*s", (int)(equals - word), word);
    json_t *failure = NULL;
    if (json_object_get(values, point)) {
        failure = failure_create("usage", "%s is given twice", point);
    } else if (json_object_set_new(values, point, value_from_text(equals + 1)) != 0) {
        failure = failure_create("usage", "\"%s\" is not UTF-8 text", word);
    }
    free(point);
    return failure;
}

static void outcome_print(const struct invocation *invocation, json_t *points) {
    static const struct column columns[] = {
        {"POINT", false}, {"VALUE", true}, {"UNIT", false}, {"RESULT", false}};
    struct table table = {.columns = columns, .column_count = LENGTH(columns)};
    const char *point;
    json_t *reading;
    json_object_foreach(points, point, reading) {
        bool written = json_member_is(reading, "written", "true");
        table_add(&table, STYLE_PLAIN, point);
        table_add(&table, quality_style(reading), reading_value(reading));
        table_add(&table, STYLE_PLAIN, json_member_text(reading, "unit"));
        table_add(&table, written ? STYLE_GOOD : STYLE_DIM,
                  written                        ? "written"
                  : invocation->options[DRY_RUN] ? "allowed, not written"
                                                 : "already set");
    }
    table_finish(&table);
    json_object_foreach(points, point, reading) {
        if (*json_member_text(reading, "note")) {
            terminal_line(stdout, STYLE_WARNING, "%s: %s", point, json_member_text(reading, "note"));
        }
    }
}

// A write can fail halfway, and the user must learn how far it came.
static enum exit_code refusal_report(struct client *client) {
    const json_t *failure = client_failure(client), *written = json_object_get(failure, "written");
    enum exit_code code = client_report(client);
    for (size_t i = 0; i < json_array_size(written); i++) {
        terminal_complain("%s was written", json_text(json_array_get(written, i)));
    }
    const char *point;
    json_t *note;
    json_object_foreach(json_object_get(failure, "notes"), point, note) {
        terminal_complain("%s: %s", point, json_text(note));
    }
    return code;
}

static enum exit_code set_run(const struct invocation *invocation) {
    json_t *values = json_object(), *failure = NULL;
    for (size_t i = 1; i < invocation->operand_count && !failure; i++) {
        failure = assignment_add(values, invocation->operands[i]);
    }
    if (failure) {
        json_decref(values);
        return failure_report(failure, invocation->json);
    }
    json_t *answer = points_write(invocation->client, invocation->operands[0], values,
                                  invocation->options[CONFIRM] != NULL, invocation->options[DRY_RUN] != NULL);
    json_decref(values);
    if (!answer) {
        return refusal_report(invocation->client);
    }
    if (invocation->json) {
        json_print(answer);
    } else {
        outcome_print(invocation, json_object_get(answer, "points"));
    }
    json_decref(answer);
    return EXIT_DONE;
}

const struct command command_set = {
    .name = "set",
    .operands = "DEVICE POINT=VALUE...",
    .summary = "Write values, and show what the device then holds",
    .least_operands = 2,
    .most_operands = ANY_NUMBER,
    .options = {[CONFIRM] = {"confirm", NULL,
                             "allow what can cut the link, wipe settings or force an output"},
                [DRY_RUN] = {"dry-run", NULL, "make every check, and write nothing"}},
    .run = set_run,
};
