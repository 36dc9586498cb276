#include "modgatectl/failure.h"

#include "modgatectl/terminal.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

static const struct {
    const char *code;
    enum exit_code exit_code;
} exit_codes[] = {
    {"usage", EXIT_USAGE},
    {"bad_request", EXIT_USAGE},
    {"too_large", EXIT_USAGE},
    {"bad_file", EXIT_BAD_FILE},
    {"interrupted", EXIT_INTERRUPTED},
    {"unreachable", EXIT_UNREACHABLE},
    {"unauthorized", EXIT_DENIED},
    {"forbidden", EXIT_DENIED},
    {"not_found", EXIT_NOT_FOUND},
    {"read_only", EXIT_REFUSED},
    {"confirmation_required", EXIT_REFUSED},
    {"locked", EXIT_REFUSED},
    {"wrong_state", EXIT_REFUSED},
    {"not_applied", EXIT_REFUSED},
    {"invalid_value", EXIT_REFUSED},
    {"write_budget", EXIT_REFUSED},
    {"device_refused", EXIT_REFUSED},
    {"unavailable", EXIT_UNAVAILABLE},
    {"no_reply", EXIT_OUTCOME_UNKNOWN},
};

static void detail_set(json_t *failure, const char *text) {
    struct buffer safe = {0};
    terminal_make_safe(text, &safe); // a user's words need not be UTF-8
    json_object_set_new(failure, "detail", json_string(buffer_text(&safe)));
    buffer_release(&safe);
}

json_t *failure_create(const char *code, const char *format, ...) {
    char detail[2048];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(detail, sizeof(detail), format, arguments);
    va_end(arguments);
    json_t *failure = json_pack("{ss}", "code", code);
    detail_set(failure, detail);
    return failure;
}

void failure_advise(json_t *failure, const char *advice) {
    char *detail = text_format("%s; %s", json_member_text(failure, "detail"), advice);
    detail_set(failure, detail);
    free(detail);
}

void failure_reword(json_t *failure, const char *phrase, const char *replacement) {
    const char *old = json_member_text(failure, "detail"), *at = strstr(old, phrase);
    if (at) {
        char *detail = text_format("%.*s%s%s", (int)(at - old), old, replacement, at + strlen(phrase));
        detail_set(failure, detail);
        free(detail);
    }
}

enum exit_code failure_exit_code(const json_t *failure) {
    for (size_t i = 0; i < LENGTH(exit_codes); i++) {
        if (json_member_is(failure, "code", exit_codes[i].code)) {
            return exit_codes[i].exit_code;
        }
    }
    return EXIT_FAILED;
}

enum exit_code failure_report(json_t *failure, bool as_json) {
    enum exit_code code = failure_exit_code(failure);
    if (as_json) {
        json_print(failure);
    }
    terminal_complain("%s", json_member_text(failure, "detail"));
    json_decref(failure);
    return code;
}
