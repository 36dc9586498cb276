#include "engine/write/write.h"

#include "engine/write/checks.h"
#include "engine/write/delivery.h"
#include "engine/write/unlock.h"

#include <stdlib.h>

enum stage {
    STAGE_NEW,
    STAGE_CHECKING,
    STAGE_DELIVERING,
    STAGE_UNLOCKING,
    STAGE_READING_LOCK
};

struct write {
    struct task task;
    struct writer *writer;
    enum stage stage;
    struct step *steps;
    size_t at;
    struct delivery delivery;
    struct unlocking unlocking;
    mono_time asked; // when the last read of the lock began
    bool spent;      // the step's budget
};

static bool step_needs_unlock(const struct write *write, const struct step *step) {
    return step->needed && write->task.unit->mirror.profile->points[step->item->point].needs_unlock;
}

static bool job_needs_unlock(const struct job *job) {
    bool needs = false;
    for (size_t i = 0; i < job->item_count; i++) {
        needs |= job->device->profile->points[job->items[i].point].needs_unlock;
    }
    return needs;
}

static void begin(struct write *write, struct instant now) {
    checks_want(&write->task);
    if (job_needs_unlock(write->task.job)) {
        unlock_want(&write->task);
    }
    write->asked = now.mono;
    write->stage = STAGE_CHECKING;
    task_read(&write->task);
}

static bool lock_will_open(struct write *write, mono_time now) {
    struct task *task = &write->task;
    if (job_needs_unlock(task->job)) {
        unlock_learn(&write->unlocking, task, write->asked);
    }
    for (size_t i = 0; i < task->job->item_count; i++) {
        if (step_needs_unlock(write, &write->steps[i])) {
            return unlock_is_open(&write->unlocking, task, now, true) ||
                   unlock_is_possible(&write->unlocking, task, write->steps[i].item->point);
        }
    }
    return true;
}

static void check(struct write *write, struct instant now) {
    struct task *task = &write->task;
    struct job *job = task->job;
    write->steps = memory_alloc(job->item_count, sizeof(*write->steps));
    if (!checks_pass(task, write->writer, now, write->steps) || !lock_will_open(write, now.mono)) {
        task->state = TASK_DONE;
        return;
    }
    for (size_t i = 0; i < job->item_count; i++) {
        struct step *step = &write->steps[i];
        if (!step->needed) {
            device_get_reading(job->device, step->item->point, &step->item->reading);
            step->item->confirmed = true;
        } else if (job->dry_run) {
            delivery_foresee(task, step, now.wall, &step->item->reading);
        }
    }
    write->at = job->dry_run ? job->item_count : 0;
    write->delivery.step = write->steps;
    write->stage = STAGE_DELIVERING;
}

// Passes over the steps that are done. False if none is left.
static bool find_step(struct write *write) {
    while (write->at < write->task.job->item_count && write->steps[write->at].item->confirmed) {
        write->delivery = (struct delivery){.step = &write->steps[++write->at]};
        write->spent = false;
    }
    return write->at < write->task.job->item_count;
}

static void deliver(struct write *write, struct instant now) {
    struct task *task = &write->task;
    if (!find_step(write)) {
        task->state = TASK_DONE;
    } else if (write->delivery.phase == DELIVERY_SENDING && step_needs_unlock(write, write->delivery.step) &&
               !unlock_is_open(&write->unlocking, task, now.mono, true)) {
        write->stage = STAGE_UNLOCKING;
        task->not_before = unlock_earliest(&write->unlocking, task);
        task->state = TASK_SENDING;
    } else {
        delivery_think(&write->delivery, task, now);
    }
}

static void abandon(struct task *task, const char *why) {
    struct write *write = (struct write *)task;
    if (write->unlocking.awaits_verdict) {
        job_fail(task->job, OUTCOME_LOCKED, NO_POINT,
                 "the unlock code was sent, but its outcome is unknown, so it is not sent again: %s", why);
    } else if (write->stage <= STAGE_CHECKING) {
        job_fail(task->job, OUTCOME_UNAVAILABLE, NO_POINT, "nothing was written: %s", why);
    } else if (find_step(write)) {
        delivery_abandon(&write->delivery, task, why);
    }
}

static void judge_unlock(struct write *write) {
    struct task *task = &write->task;
    write->stage = STAGE_DELIVERING;
    if (!task_got_all(task)) {
        task_abandon(task, "the lock could not be read");
    } else if (!unlock_learn(&write->unlocking, task, write->asked)) {
        task->state = TASK_DONE;
    }
}

static void think(struct task *task, struct instant now) {
    struct write *write = (struct write *)task;
    if (write->stage == STAGE_NEW) {
        begin(write, now);
    } else if (write->stage == STAGE_CHECKING) {
        check(write, now);
    } else if (write->stage == STAGE_READING_LOCK) {
        judge_unlock(write);
    } else {
        deliver(write, now);
    }
}

static bool send_frame(struct task *task, struct instant now, struct exchange *exchange) {
    struct write *write = (struct write *)task;
    struct step *step = write->delivery.step;
    bool sending = false;
    task->secret = write->stage == STAGE_UNLOCKING;
    if (task->secret) {
        sending = unlock_request(&write->unlocking, task, step->item->point, &exchange->request);
        task->state = sending ? TASK_SENDING : TASK_DONE;
    } else if (write->delivery.phase == DELIVERY_SENDING && step_needs_unlock(write, step) &&
               !unlock_is_open(&write->unlocking, task, now.mono, false)) {
        task->state = TASK_THINKING;
    } else {
        sending = delivery_send(&write->delivery, task, now, exchange);
        if (sending && !write->spent) {
            checks_spend(task, write->writer, step->item->point, now.mono);
            write->spent = true;
        }
    }
    task->committed |= sending;
    return sending;
}

static void hear(struct task *task, const struct exchange *exchange, const struct answer *answer,
                 struct instant now) {
    struct write *write = (struct write *)task;
    if (write->stage != STAGE_UNLOCKING) {
        delivery_hear(&write->delivery, task, exchange, answer, now);
    } else if (unlock_hear(&write->unlocking, task, answer)) {
        // The reply does not tell whether the code was right, and without one it may have been.
        sweep_clear(&task->sweep);
        unlock_want(task);
        write->asked = now.mono;
        write->stage = STAGE_READING_LOCK;
        task_read(task);
    } else {
        task->state = TASK_DONE;
    }
}

static void release(struct task *task) {
    free(((struct write *)task)->steps);
}

struct task *write_create(struct job *job, struct unit *unit, struct writer *writer) {
    static const struct task_type type = {
        .think = think, .send = send_frame, .hear = hear, .abandon = abandon, .release = release};
    struct write *write = (struct write *)task_create(&type, sizeof(*write), job, unit);
    write->writer = writer;
    write->unlocking.writer = writer;
    return &write->task;
}
