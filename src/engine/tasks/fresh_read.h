// JOB_READ: points, from the device itself.
#pragma once

#include "engine/tasks/task.h"

struct task *fresh_read_create(struct job *job, struct unit *unit);
