#include "modgatectl/backup/sheet.h"
#include "modgatectl/command.h"
#include "modgatectl/terminal.h"

static enum exit_code gaps_report(const json_t *sheet) {
    json_t *unread = json_object_get(sheet, "unread"), *why;
    const char *name;
    json_object_foreach(unread, name, why) {
        terminal_complain("the backup lacks %s: %s", name, json_text(why));
    }
    if (!unread && json_object_size(json_object_get(sheet, "settings")) == 0) {
        terminal_complain("%s has no settings to back up", json_member_text(sheet, "device"));
    }
    return unread ? EXIT_INCOMPLETE : EXIT_DONE;
}

static enum exit_code backup_run(const struct invocation *invocation) {
    struct survey survey;
    json_t *sheet =
        survey_open(&survey, invocation->client, invocation->operands[0]) ? sheet_take(&survey) : NULL;
    if (sheet && invocation->json) {
        json_print(sheet);
    } else if (sheet) {
        sheet_print(sheet, survey.points);
    }
    enum exit_code code = sheet ? gaps_report(sheet) : client_report(invocation->client);
    json_decref(sheet);
    survey_release(&survey);
    return code;
}

const struct command command_backup = {
    .name = "backup",
    .operands = "DEVICE",
    .summary = "Print a device's settings as YAML",
    .least_operands = 1,
    .most_operands = 1,
    .run = backup_run,
};
