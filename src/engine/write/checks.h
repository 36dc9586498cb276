// All that is checked before the first frame of a write, against fresh values.
#pragma once

#include "engine/tasks/task.h"
#include "engine/write/course.h"
#include "engine/write/writer.h"

// Adds the points that the checks need to the task's next sweep.
void checks_want(struct task *task);
// After that sweep. Sets the steps; false if the job has failed.
bool checks_pass(struct task *task, struct writer *writer, struct instant now, struct step *steps);
// Takes one write from the point's budget.
void checks_spend(struct task *task, struct writer *writer, uint32_t point, mono_time now);
