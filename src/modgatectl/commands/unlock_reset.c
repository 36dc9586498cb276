#include "modgatectl/command.h"
#include "modgatectl/terminal.h"

enum {
    CONFIRM
};

static enum exit_code unlock_reset_run(const struct invocation *invocation) {
    struct buffer path = {0};
    path_add(&path, "/devices/", invocation->operands[0]);
    buffer_add_text(&path, "/unlock/reset");
    json_t *body = json_pack("{sb}", "confirm", invocation->options[CONFIRM] != NULL);
    json_t *answer = client_call(invocation->client, "POST", buffer_text(&path), body);
    json_decref(body);
    buffer_release(&path);
    if (!answer) {
        return client_report(invocation->client);
    }
    const char *note = json_member_text(answer, "note");
    if (invocation->json) {
        json_print(answer);
    } else {
        terminal_line(stdout, STYLE_PLAIN, "%s: %s", invocation->operands[0],
                      *note ? note : "the next write may send the unlock code once more");
    }
    json_decref(answer);
    return EXIT_DONE;
}

const struct command command_unlock_reset = {
    .name = "unlock-reset",
    .operands = "DEVICE",
    .summary = "Allow one more try of a device's unlock code",
    .least_operands = 1,
    .most_operands = 1,
    .options = {[CONFIRM] = {"confirm", NULL, "needed, since wrong codes can block the device"}},
    .run = unlock_reset_run,
};
