// The steps of a write that open a device's lock.
#pragma once

#include "engine/tasks/task.h"
#include "engine/write/writer.h"

// Starts zeroed, but for the writer.
struct unlocking {
    const struct writer *writer;
    mono_time open_until;
    bool awaits_verdict; // a code has gone out
};

// Adds the lock's points to the task's next sweep.
void unlock_want(struct task *task);
// After that sweep, which began at `asked`. False if the job has failed, as the code was wrong.
bool unlock_learn(struct unlocking *unlocking, struct task *task, mono_time asked);
// Whether the lock stays open for long enough to send a write. With `ample`, for a write that is not yet due.
bool unlock_is_open(const struct unlocking *unlocking, const struct task *task, mono_time now, bool ample);
// When a code may be sent, so that the lock will tell whether it was right.
mono_time unlock_earliest(const struct unlocking *unlocking, const struct task *task);
// These two return false if the job has failed. The second also records the attempt.
bool unlock_is_possible(const struct unlocking *unlocking, struct task *task, uint32_t point);
bool unlock_request(struct unlocking *unlocking, struct task *task, uint32_t point, struct request *request);
// False if the job has failed, as the code could not be sent.
bool unlock_hear(struct unlocking *unlocking, struct task *task, const struct answer *answer);
