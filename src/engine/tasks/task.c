#include "engine/tasks/task.h"

#include "engine/poll/holes.h"

#include <stdlib.h>

struct task *task_create(const struct task_type *type, size_t size, struct job *job, struct unit *unit) {
    struct task *task = memory_alloc(1, size);
    *task = (struct task){.type = type, .job = job, .unit = unit, .sweep.wanted.thorough = true};
    return task;
}

void task_destroy(struct task *task) {
    struct job *job = task->job;
    if (task->type->release) {
        task->type->release(task);
    }
    sweep_release(&task->sweep);
    free(task);
    job_complete(job);
}

void task_run(struct task *task, struct instant now) {
    while (now.mono >= task->not_before) {
        task->started = true;
        if (task->state == TASK_READING && !sweep_peek(&task->sweep, &task->unit->mirror)) {
            task->state = TASK_THINKING;
        }
        if (task->state != TASK_THINKING) {
            return;
        }
        task->type->think(task, now);
    }
}

void task_abandon(struct task *task, const char *why) {
    if (task->state != TASK_DONE && task->type->abandon) {
        task->type->abandon(task, why);
    } else if (task->state != TASK_DONE) {
        job_fail(task->job, OUTCOME_UNAVAILABLE, NO_POINT, "%s", why);
    }
    task->state = TASK_DONE;
}

void task_want(struct task *task, uint32_t point, bool insist) {
    struct mirror *mirror = &task->unit->mirror;
    if (mirror->profile->points[point].access == ACCESS_COMMAND) {
        return;
    }
    if (insist) {
        holes_retry_point(mirror, point);
    }
    // A point with a period is shown whenever it is read; the others only when they are owed.
    mirror->points[point].owed |= mirror->wishes[point].period == NEVER;
    sweep_add(&task->sweep, point);
}

void task_read(struct task *task) {
    sweep_begin(&task->sweep, &task->unit->mirror);
    task->unit->exception = 0;
    task->state = TASK_READING;
}

bool task_got_all(struct task *task) {
    const struct unit *unit = task->unit;
    for (size_t i = 0; i < task->sweep.wanted.count; i++) {
        uint32_t point = task->sweep.wanted.points[i];
        if (!sweep_got(&task->sweep, &unit->mirror, point)) {
            struct device_status status;
            device_get_status(unit->device, &status);
            task->job->exception = unit->exception;
            return job_fail(task->job, unit->exception ? OUTCOME_DEVICE_REFUSED : OUTCOME_UNAVAILABLE,
                            NO_POINT, "%s could not be read: %s", unit->mirror.profile->points[point].name,
                            *status.last_error.text ? status.last_error.text
                                                    : "a point that it depends on keeps changing; try again");
        }
    }
    return true;
}
