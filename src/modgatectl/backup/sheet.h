// A backup, as docs/backup.md describes it: making one and printing it.
#pragma once

#include "modgatectl/backup/survey.h"

enum {
    BACKUP_VERSION = 1
};

// Reads the device. NULL with the client's failure set.
json_t *sheet_take(struct survey *survey);
// As YAML on standard output. The profile's `points` give the headings and the comments.
void sheet_print(const json_t *sheet, const json_t *points);
