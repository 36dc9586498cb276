#include "modgatectl/command.h"
#include "modgatectl/points.h"

#include <string.h>

static json_t *names_of_all(struct client *client, const char *what) {
    json_t *answer = client_get(client, "/", what), *names = answer ? json_array() : NULL;
    const json_t *items = json_object_get(answer, what);
    for (size_t i = 0; i < json_array_size(items); i++) {
        json_array_append(names, json_object_get(json_array_get(items, i), "name"));
    }
    json_decref(answer);
    return names;
}

static json_t *names_of_points(struct client *client, const char *device, bool writable) {
    json_t *answer = points_fetch(client, device, NULL, 0, false), *names = answer ? json_array() : NULL;
    json_t *points = json_object_get(answer, "points"), *reading;
    json_t *allowed = json_set_of(json_object_get(answer, "writable_points"));
    const char *name;
    json_object_foreach(points, name, reading) {
        if (!json_member_is(reading, "quality", "unsupported") &&
            (!writable || json_object_get(allowed, name))) {
            json_array_append_new(names, json_string(name));
        }
    }
    json_decref(allowed);
    json_decref(answer);
    return names;
}

static json_t *names_fetch(const struct invocation *invocation) {
    const char *what = invocation->operands[0];
    bool writable = strcmp(what, "writable") == 0;
    if (invocation->operand_count == 1 && (strcmp(what, "devices") == 0 || strcmp(what, "buses") == 0)) {
        return names_of_all(invocation->client, what);
    }
    if (invocation->operand_count == 2 && (writable || strcmp(what, "points") == 0)) {
        return names_of_points(invocation->client, invocation->operands[1], writable);
    }
    client_set_failure(
        invocation->client,
        failure_create("usage", "list takes devices, buses, points DEVICE or writable DEVICE"));
    return NULL;
}

static enum exit_code list_run(const struct invocation *invocation) {
    json_t *names = names_fetch(invocation);
    if (!names) {
        return client_report(invocation->client);
    }
    if (invocation->json) {
        json_print(names);
    }
    for (size_t i = 0; i < json_array_size(names) && !invocation->json; i++) {
        terminal_line(stdout, STYLE_PLAIN, "%s", json_text(json_array_get(names, i)));
    }
    json_decref(names);
    return EXIT_DONE;
}

const struct command command_list = {
    .name = "list",
    .operands = "WHAT [DEVICE]",
    .summary = "Print the names of devices, buses, points or writable points",
    .least_operands = 1,
    .most_operands = 2,
    .run = list_run,
};
