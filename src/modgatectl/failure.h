// Why something was not done. A failure is a problem as the daemon answers it, with `code` and `detail`;
// the client's own have the same form.
#pragma once

#include "modgatectl/exit_code.h"
#include "modgatectl/json.h"

// Beside the daemon's codes there are: usage, bad_file, unreachable, bad_answer, interrupted.
PRINTF_LIKE(2) json_t *failure_create(const char *code, const char *format, ...);
// Adds "; ADVICE" to the detail.
void failure_advise(json_t *failure, const char *advice);
// Replaces the first `phrase` in the detail, if it is there.
void failure_reword(json_t *failure, const char *phrase, const char *replacement);
enum exit_code failure_exit_code(const json_t *failure);
// Tells the user, and with `as_json` also the script that reads standard output. Releases the failure.
enum exit_code failure_report(json_t *failure, bool as_json);
