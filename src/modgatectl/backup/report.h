// What a restore would do, or has done.
#pragma once

#include "modgatectl/backup/plan.h"

// The object that --json prints, as modgatectl(1) describes it. `foresee` is for before anything is written.
json_t *report_create(const struct plan *plan, bool foresee);
// How many settings have this result.
size_t report_count(const json_t *report, const char *result);
// A table of the settings with this result, with what the device holds. Nothing if there is none.
void report_print(const json_t *report, const char *result, const char *heading);
