// One step of a write: its frames, the wait, and the read that tells what became of it.
#pragma once

#include "engine/tasks/task.h"
#include "engine/write/course.h"

enum delivery_phase {
    DELIVERY_SENDING,
    DELIVERY_SETTLING,
    DELIVERY_READING_BACK,
    DELIVERY_SEEKING // the device, which the write may have moved
};

// Starts zeroed, but for the step.
struct delivery {
    struct step *step;
    enum delivery_phase phase;
    size_t sent, in_frame; // registers
    unsigned frames, resends, looks;
    bool acknowledged; // the last frame was
    bool in_doubt;     // a frame has gone out, and its effect has not been seen
    mono_time sent_at;
    uint16_t before[POINT_REGISTER_LIMIT]; // the device's registers when the last frame went out
};

// These are a task's steps. Each leaves the task done if the job has failed, and thinking with the step's
// item confirmed if it has arrived.
void delivery_think(struct delivery *delivery, struct task *task, struct instant now);
bool delivery_send(struct delivery *delivery, struct task *task, struct instant now,
                   struct exchange *exchange);
void delivery_hear(struct delivery *delivery, struct task *task, const struct exchange *exchange,
                   const struct answer *answer, struct instant now);
void delivery_abandon(struct delivery *delivery, struct task *task, const char *why);
// The reading that the step will give.
void delivery_foresee(const struct task *task, const struct step *step, wall_time now,
                      struct reading *reading);
