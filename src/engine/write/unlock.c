#include "engine/write/unlock.h"

#include "base/log.h"
#include "engine/write/ledger.h"

#define AMPLE_MARGIN (10 * SECOND)
#define LEAST_MARGIN (3 * SECOND)

void unlock_want(struct task *task) {
    const struct unlock *unlock = task->unit->mirror.profile->unlock;
    for (size_t i = 0; i < unlock->open_when.count; i++) {
        task_want(task, unlock->open_when.tests[i].point, true);
    }
    if (unlock->time_left != NO_POINT) {
        task_want(task, unlock->time_left, true);
    }
}

static mono_time open_until(const struct image *image, mono_time asked) {
    const struct unlock *unlock = image->profile->unlock;
    struct value left;
    if (!rules_hold(image, &unlock->open_when)) {
        return 0;
    }
    if (unlock->time_left != NO_POINT && image->known[unlock->time_left] &&
        image_decode(image, unlock->time_left, &left) && left.kind == VALUE_NUMBER) {
        return asked + (duration)(left.number * (double)SECOND);
    }
    return asked + unlock->lasts;
}

bool unlock_learn(struct unlocking *unlocking, struct task *task, mono_time asked) {
    const struct unit *unit = task->unit;
    mono_time before = unlocking->open_until;
    unlocking->open_until = open_until(&unit->mirror.image, asked);
    if (!unlocking->awaits_verdict) {
        return true;
    }
    unlocking->awaits_verdict = false;
    // The lock may still be open from before, so only a longer time shows that the code was right.
    duration gain = time_min(AMPLE_MARGIN, unit->mirror.profile->unlock->lasts / 4);
    if (unlocking->open_until > time_max(before, asked) + gain) {
        ledger_clear(unlocking->writer->state_dir, unit->config, true);
        return true;
    }
    log_error("%s did not take its unlock code, which will not be sent again", unit->device->name);
    return job_fail(
        task->job, OUTCOME_LOCKED, NO_POINT,
        "the device did not take the unlock code, and %u wrong codes switch its port off, so this one "
        "is not sent again; correct `unlock` in the configuration",
        unit->mirror.profile->unlock->max_attempts);
}

bool unlock_is_open(const struct unlocking *unlocking, const struct task *task, mono_time now, bool ample) {
    duration lasts = task->unit->mirror.profile->unlock->lasts;
    return unlocking->open_until >
           now + (ample ? time_min(AMPLE_MARGIN, lasts / 4) : time_min(LEAST_MARGIN, lasts / 8));
}

// Without a point for the time left, a lock that is still open looks the same after a wrong code.
mono_time unlock_earliest(const struct unlocking *unlocking, const struct task *task) {
    return task->unit->mirror.profile->unlock->time_left == NO_POINT ? unlocking->open_until + LEAST_MARGIN
                                                                     : 0;
}

static bool has_code(struct task *task, uint32_t point) {
    return task->unit->config->has_unlock_code ||
           job_fail(task->job, OUTCOME_LOCKED, point,
                    "the device is locked by a code; give it under `unlock` for %s in the configuration",
                    task->unit->device->name);
}

bool unlock_is_possible(const struct unlocking *unlocking, struct task *task, uint32_t point) {
    struct error why;
    return has_code(task, point) && (ledger_permits(unlocking->writer->state_dir, task->unit->config, &why) ||
                                     job_fail(task->job, OUTCOME_LOCKED, point, "%s", why.text));
}

bool unlock_request(struct unlocking *unlocking, struct task *task, uint32_t point, struct request *request) {
    const struct device_config *config = task->unit->config;
    const struct unlock *unlock = task->unit->mirror.profile->unlock;
    struct error why;
    if (!has_code(task, point)) {
        return false;
    }
    if (!ledger_begin(unlocking->writer->state_dir, config, &why)) {
        return job_fail(task->job, OUTCOME_LOCKED, point, "%s", why.text);
    }
    request_write(request, FUNCTION_WRITE_REGISTERS, unlock->address, config->unlock_code,
                  (uint16_t)unlock->part_count);
    unlocking->awaits_verdict = true;
    return true;
}

bool unlock_hear(struct unlocking *unlocking, struct task *task, const struct answer *answer) {
    if (answer->status != ANSWER_NOT_SENT) {
        return true;
    }
    unlocking->awaits_verdict = false;
    ledger_clear(unlocking->writer->state_dir, task->unit->config, false);
    return job_fail(task->job, OUTCOME_UNAVAILABLE, NO_POINT, "%s", answer->why.text);
}
