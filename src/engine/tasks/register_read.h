// JOB_READ_REGISTERS: another master's read, sent on the device's terms.
#pragma once

#include "engine/tasks/task.h"

// The task is done at once if the read is refused, or can be answered from memory.
struct task *register_read_create(struct job *job, struct unit *unit);
