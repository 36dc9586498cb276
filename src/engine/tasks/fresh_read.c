#include "engine/tasks/fresh_read.h"

struct fresh_read {
    struct task task;
    bool asked;
};

static void think(struct task *task, struct instant now) {
    (void)now;
    struct fresh_read *read = (struct fresh_read *)task;
    struct job *job = task->job;
    if (!read->asked) {
        for (size_t i = 0; i < job->item_count; i++) {
            task_want(task, job->items[i].point, job->item_count == 1);
        }
        read->asked = true;
        task_read(task);
        return;
    }
    // Of several points, one that fails is told by its quality.
    if (job->item_count == 1) {
        task_got_all(task);
    }
    for (size_t i = 0; i < job->item_count; i++) {
        uint32_t point = job->items[i].point;
        if (!sweep_got(&task->sweep, &task->unit->mirror, point)) {
            mirror_mark_stale(&task->unit->mirror, point);
        }
        device_get_reading(job->device, point, &job->items[i].reading);
    }
    task->state = TASK_DONE;
}

struct task *fresh_read_create(struct job *job, struct unit *unit) {
    static const struct task_type type = {.think = think};
    return task_create(&type, sizeof(struct fresh_read), job, unit);
}
