// Reads a backup's file into a plan.
#pragma once

#include "base/yaml/problems.h"
#include "modgatectl/backup/plan.h"

// `path` "-" is standard input. False, with the reasons in `problems`, if the file is no backup that suits
// the device. Release the plan whatever the result.
bool plan_load(struct plan *plan, struct survey *survey, const char *path, struct problems *problems);
