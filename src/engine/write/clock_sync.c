#include "engine/write/clock_sync.h"

#include "profile/calendar.h"

#include <math.h>

#define PAUSE_AFTER_FAILURE (15 * MINUTE)
// A clock that shows no seconds may keep its own when it is set, and would then be corrected without end.
#define SMALL_CORRECTION_PERIOD (6 * HOUR)
enum {
    SMALL_ERROR_SECONDS = 20,
    SMALL_ERROR_WITHOUT_SECONDS = 45,
    LARGE_ERROR_SECONDS = 100
};

void clock_sync_init(struct clock_sync *sync, struct device *device, bool wanted) {
    uint32_t point = wanted ? profile_find(device->profile, "clock") : NO_POINT;
    *sync = (struct clock_sync){.device = device, .point = point, .due = point == NO_POINT ? NEVER : 0};
}

void clock_sync_release(struct clock_sync *sync) {
    job_destroy(sync->finished);
}

static void keep(struct job *job) {
    ((struct clock_sync *)job->context)->finished = job;
}

// A clock without seconds is best judged at second 30, and set at second 0.
static mono_time next_second(struct instant now, int second) {
    duration past = (now.wall + MINUTE - second * SECOND) % MINUTE;
    return now.mono + MINUTE - past;
}

static void judge(struct clock_sync *sync, const struct reading *reading, struct instant now) {
    bool has_seconds = calendar_has_seconds(&sync->device->profile->points[sync->point]);
    double shown = reading->value.number + (has_seconds ? 0 : 30);
    double error =
        reading->quality == QUALITY_GOOD ? fabs(shown - calendar_local_seconds(reading->time)) : INFINITY;
    if (error > LARGE_ERROR_SECONDS || (has_seconds && error > SMALL_ERROR_SECONDS)) {
        sync->must_set = true;
        sync->due = now.mono;
    } else if (error > SMALL_ERROR_WITHOUT_SECONDS &&
               allowance_take(&sync->small_corrections, 2, SMALL_CORRECTION_PERIOD, now.mono)) {
        sync->must_set = true;
        sync->due = next_second(now, 0);
    }
}

static void conclude(struct clock_sync *sync, const struct job *job, struct instant now) {
    const struct reading *reading = &job->items[0].reading;
    sync->busy = sync->must_set = false;
    sync->due = next_second(now, 30);
    if (job->kind == JOB_WRITE && job->outcome != OUTCOME_OK) {
        sync->due += PAUSE_AFTER_FAILURE;
    } else if (job->kind == JOB_READ && job->outcome == OUTCOME_OK &&
               (reading->quality == QUALITY_GOOD || reading->quality == QUALITY_FAULT)) {
        judge(sync, reading, now);
    }
}

struct job *clock_sync_next(struct clock_sync *sync, struct instant now, bool (*is_synchronised)(void),
                            mono_time *wake) {
    if (sync->finished) {
        conclude(sync, sync->finished, now);
        job_destroy(sync->finished);
        sync->finished = NULL;
    }
    if (!sync->busy && now.mono >= sync->due && !is_synchronised()) {
        sync->must_set = false;
        sync->due = next_second(now, 30);
    }
    if (sync->busy || now.mono < sync->due) {
        *wake = time_min(*wake, sync->busy ? NEVER : sync->due);
        return NULL;
    }
    struct job *job =
        sync->must_set ? job_create_write(sync->device, "clock_sync") : job_create_read(sync->device);
    struct value value;
    value_set_text(&value, "now");
    job_add(job, sync->point, sync->must_set ? &value : NULL);
    job->done = keep;
    job->context = sync;
    sync->busy = true;
    return job;
}
