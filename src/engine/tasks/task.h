// A job in the hands of a worker: a small state machine that gives the bus back between its steps.
#pragma once

#include "engine/job.h"
#include "engine/poll/sweep.h"
#include "engine/poll/unit.h"

enum task_state {
    TASK_THINKING,
    TASK_READING, // its sweep, after which it thinks again
    TASK_SENDING,
    TASK_DONE
};

struct task;

struct task_type {
    void (*think)(struct task *task, struct instant now);
    // Sets the request, at the last moment. False, with a new state, if it is not to be sent after all.
    bool (*send)(struct task *task, struct instant now, struct exchange *exchange);
    void (*hear)(struct task *task, const struct exchange *exchange, const struct answer *answer,
                 struct instant now);
    // These two may be NULL. Without `abandon` the job ends as unavailable.
    void (*abandon)(struct task *task, const char *why);
    void (*release)(struct task *task);
};

struct task {
    const struct task_type *type;
    struct job *job;
    struct unit *unit;
    enum task_state state;
    mono_time not_before;
    struct sweep sweep;
    bool started;
    bool committed; // it has changed the device, and should be finished
    bool exclusive; // the device is not polled meanwhile
    bool secret;    // the request in hand must not be shown
    struct task *next;
};

// `size` is that of a struct that starts with a task.
struct task *task_create(const struct task_type *type, size_t size, struct job *job, struct unit *unit);
// Completes the job.
void task_destroy(struct task *task);
// Takes the steps that need no wire.
void task_run(struct task *task, struct instant now);
void task_abandon(struct task *task, const char *why);

// Adds a point to the next sweep; `insist` asks again for one that the unit has refused.
void task_want(struct task *task, uint32_t point, bool insist);
void task_read(struct task *task);
// Whether the sweep got all its points; if not, the job has failed with the cause.
bool task_got_all(struct task *task);
