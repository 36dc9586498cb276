#include "modgatectl/backup/delivery.h"
#include "modgatectl/backup/load.h"
#include "modgatectl/backup/report.h"
#include "modgatectl/command.h"
#include "modgatectl/terminal.h"

#include <signal.h>
#include <string.h>

enum {
    DRY_RUN
};

static enum exit_code problems_report(struct problems *problems, bool as_json) {
    if (as_json) {
        json_t *failure =
            failure_create("bad_file", "%.*s", (int)strcspn(problems->text.data, "\n"), problems->text.data);
        json_print(failure);
        json_decref(failure);
    }
    char *rest = problems->text.data;
    for (const char *line = NULL; (line = strsep(&rest, "\n")) && *line;) {
        terminal_line(stderr, STYLE_PLAIN, "%s", line);
    }
    return EXIT_BAD_FILE;
}

static void doubts_tell(const struct plan *plan) {
    const char *model = survey_model(plan->survey);
    if (*model && *plan->model && strcmp(model, plan->model) != 0) {
        terminal_complain("the backup is of the model %s, and %s is %s", plan->model, plan->survey->device,
                          model);
    }
    if (plan->unread > 0) {
        terminal_complain("the backup is incomplete: it cannot restore the %zu under `unread`", plan->unread);
    }
}

static void differences_print(const json_t *report, bool dry_run) {
    size_t differing = report_count(report, "differs");
    report_print(report, "differs", "SETTING");
    report_print(report, "left_out", "LEFT OUT");
    if (dry_run) {
        report_print(report, "failed", "NOT RESTORABLE");
        terminal_line(stdout, STYLE_PLAIN,
                      "%zu to write, %s already right, %zu not restorable. Nothing was written.", differing,
                      json_member_text(report, "unchanged"), report_count(report, "failed"));
    }
    fflush(stdout);
}

static void outcome_print(const json_t *report) {
    size_t failed = report_count(report, "failed") + report_count(report, "differs");
    report_print(report, "failed", "NOT RESTORED");
    report_print(report, "differs", "CHANGED MEANWHILE");
    terminal_line(stdout, failed > 0 ? STYLE_WARNING : STYLE_GOOD,
                  "%zu restored and verified, %s already right, %zu not restored.",
                  report_count(report, "restored"), json_member_text(report, "unchanged"), failed);
}

// The failure names what was written, as the daemon's own do.
static enum exit_code stop_report(const struct plan *plan) {
    json_t *failure = client_failure(plan->survey->client), *written = json_array();
    for (size_t i = 0; i < plan->count; i++) {
        if (plan->settings[i].written) {
            json_array_append_new(written, json_string(plan->settings[i].name));
        }
    }
    json_object_set_new(failure, "written", written);
    enum exit_code code = client_report(plan->survey->client);
    terminal_complain("the restore stopped with %zu written; run it again to finish",
                      json_array_size(written));
    return code;
}

static bool may_write(const struct survey *survey) {
    if (json_object_size(survey->writable) == 0) {
        client_set_failure(
            survey->client,
            failure_create("read_only",
                           "the configuration does not let %s be written; set `writable: true` "
                           "for the device, and reload",
                           survey->device));
    }
    return json_object_size(survey->writable) > 0;
}

static enum exit_code conclude(const struct invocation *invocation, const struct plan *plan, bool dry_run) {
    json_t *report = report_create(plan, dry_run);
    size_t wrong = report_count(report, "failed") + (dry_run ? 0 : report_count(report, "differs"));
    if (invocation->json) {
        json_print(report);
    } else if (!dry_run) {
        outcome_print(report);
    }
    json_decref(report);
    return wrong + plan->unread > 0 ? EXIT_INCOMPLETE : EXIT_DONE;
}

static enum exit_code plan_run(const struct invocation *invocation, struct plan *plan) {
    bool dry_run = invocation->options[DRY_RUN] != NULL;
    if ((!dry_run && plan->count > 0 && !may_write(plan->survey)) || !plan_read(plan, "Reading")) {
        return client_report(invocation->client);
    }
    doubts_tell(plan);
    if (!invocation->json) {
        json_t *report = report_create(plan, true);
        differences_print(report, dry_run);
        json_decref(report);
    }
    client_catch_interrupts();
    signal(SIGPIPE, SIG_IGN); // a pager that is closed must not leave the device half restored
    return dry_run || plan_deliver(plan) ? conclude(invocation, plan, dry_run) : stop_report(plan);
}

static enum exit_code restore_run(const struct invocation *invocation) {
    struct survey survey;
    struct problems problems = {0};
    enum exit_code code = EXIT_DONE;
    if (survey_open(&survey, invocation->client, invocation->operands[0])) {
        struct plan plan;
        code = plan_load(&plan, &survey, invocation->operands[1], &problems)
                   ? plan_run(invocation, &plan)
                   : problems_report(&problems, invocation->json);
        plan_release(&plan);
    } else {
        code = client_report(invocation->client);
    }
    problems_release(&problems);
    survey_release(&survey);
    return code;
}

const struct command command_restore = {
    .name = "restore",
    .operands = "DEVICE FILE",
    .summary = "Write the settings of a backup that differ",
    .least_operands = 2,
    .most_operands = 2,
    .options = {[DRY_RUN] = {"dry-run", NULL, "show the differences, and write nothing"}},
    .run = restore_run,
};
