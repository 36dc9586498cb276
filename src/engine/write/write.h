// JOB_WRITE: read, check, and then for each point unlock if need be, write and read back.
#pragma once

#include "engine/tasks/task.h"
#include "engine/write/writer.h"

struct task *write_create(struct job *job, struct unit *unit, struct writer *writer);
