#include "engine/station.h"

#include "base/log.h"
#include "engine/poll/terms.h"
#include "engine/tasks/fresh_read.h"
#include "engine/tasks/register_read.h"
#include "engine/write/ledger.h"
#include "engine/write/write.h"

#include <stdlib.h>

// A job that has not begun by then is given up: whoever asked has stopped waiting.
#define QUEUE_PATIENCE (60 * SECOND)
#define BACKGROUND_PATIENCE (2 * SECOND)
#define RETIREMENT_PATIENCE (20 * SECOND)

struct station *station_create(const struct device_config *config, const char *state_dir,
                               struct device *device, mono_time origin, mono_time now) {
    struct station *station = memory_alloc(1, sizeof(*station));
    unit_init(&station->unit, config, device, now);
    schedule_init(&station->schedule, &station->unit.mirror, origin, now);
    clock_sync_init(&station->clock_sync, device, config->clock_sync);
    station->writer.state_dir = state_dir;
    station->urgency = URGENCY_LIVE;
    station->leave_by = NEVER;
    return station;
}

void station_destroy(struct station *station) {
    clock_sync_release(&station->clock_sync);
    schedule_release(&station->schedule);
    unit_release(&station->unit);
    device_release(station->unit.device);
    free(station->writer.budgets);
    free(station);
}

void station_rebind(struct station *station, const struct device_config *config, const char *state_dir) {
    station->unit.config = config;
    station->unit.mirror.wishes = config->points;
    station->writer.state_dir = state_dir;
}

void station_retire(struct station *station, const char *why, mono_time now) {
    station->leave_by = time_min(station->leave_by, now + RETIREMENT_PATIENCE);
    station->farewell = why;
}

static void reset_unlock(struct station *station, struct job *job) {
    struct error why;
    if (ledger_reset(station->writer.state_dir, station->unit.config, &why)) {
        log_warning("%s: %s allows one more unlock attempt", job->device->name, job->who);
    } else {
        job_fail(job, OUTCOME_UNAVAILABLE, NO_POINT, "%s", why.text);
    }
    job_complete(job);
}

static struct task *create_task(struct station *station, struct job *job) {
    if (job->kind == JOB_WRITE) {
        return write_create(job, &station->unit, &station->writer);
    }
    return job->kind == JOB_READ ? fresh_read_create(job, &station->unit)
                                 : register_read_create(job, &station->unit);
}

// A write goes ahead of reads, which may be long, unless they have waited too long already.
static void enqueue(struct station *station, struct task *task, mono_time now) {
    struct task **place = &station->tasks;
    for (struct task **link = &station->tasks; *link; link = &(*link)->next) {
        const struct job *other = (*link)->job;
        if (task->job->kind != JOB_WRITE || other->kind == JOB_WRITE ||
            other->expires - now < QUEUE_PATIENCE / 2) {
            place = &(*link)->next;
        }
    }
    task->next = *place;
    *place = task;
}

void station_accept(struct station *station, struct job *job, struct instant now) {
    if (job->kind == JOB_UNLOCK_RESET) {
        reset_unlock(station, job);
        return;
    }
    struct task *task = create_task(station, job);
    if (task->state == TASK_DONE) {
        task_destroy(task);
        return;
    }
    job->expires = now.mono + QUEUE_PATIENCE;
    enqueue(station, task, now.mono);
}

static void abandon_if_hopeless(struct station *station, struct task *task, mono_time now) {
    if (station->unit.health.state == DEVICE_OFFLINE) {
        struct error why;
        device_explain_offline(station->unit.device, &why);
        task_abandon(task, why.text);
    } else if (station->farewell && (!task->committed || now >= station->leave_by)) {
        task_abandon(task, station->farewell);
    } else if (!task->started && now >= task->job->expires) {
        task_abandon(task, "the device was busy with other requests for too long; send fewer at a time");
    }
}

static void run_tasks(struct station *station, struct instant now, mono_time *wake) {
    struct task **link = &station->tasks;
    while (*link) {
        struct task *task = *link;
        abandon_if_hopeless(station, task, now.mono);
        if (task == station->tasks && station->unit.phase == UNIT_FREE) {
            task_run(task, now);
        }
        if (task->state == TASK_DONE) {
            *link = task->next;
            task_destroy(task);
            continue;
        }
        *wake = time_min(*wake, task->not_before > now.mono ? task->not_before : NEVER);
        *wake = time_min(*wake, task->started ? station->leave_by : task->job->expires);
        link = &task->next;
        // Those further back are looked at when they move up, so that a long queue costs polls nothing.
        if (!task->started && !station->farewell) {
            return;
        }
    }
}

static void warn_of_silence(struct station *station) {
    const struct image *image = &station->unit.mirror.image;
    uint32_t point = image->profile->protocol.traffic_timeout;
    struct value seconds;
    if (point == NO_POINT || !image->known[point] || !image_decode(image, point, &seconds)) {
        return;
    }
    duration period = station->schedule.round_count ? station->schedule.rounds[0].period : NEVER;
    bool too_slow =
        seconds.kind == VALUE_NUMBER && seconds.number > 0 && (double)period >= seconds.number * SECOND;
    if (too_slow && !station->warned_of_silence) {
        log_warning(
            "%s changes its behaviour after %s s without traffic (%s), and is polled less often; shorten "
            "its `interval`",
            station->unit.device->name, seconds.text, image->profile->points[point].name);
    }
    station->warned_of_silence = too_slow;
}

static void bid_for_unit(struct station *station, struct instant now, struct bids *bids, mono_time *wake) {
    const struct health *health = &station->unit.health;
    if (health->state == DEVICE_OFFLINE && now.mono < health->probe_at) {
        *wake = time_min(*wake, health->probe_at);
    } else if (health->state == DEVICE_OFFLINE) {
        bids->rank[URGENCY_BACKGROUND] = health->probe_at - HOUR;
    } else if (station->tasks) {
        bids->rank[URGENCY_JOB] = station->tasks->job->expires;
    } else {
        // A retry waits for the others that are due, so that a dying device holds none of them up for long.
        bids->rank[station->urgency == URGENCY_JOB ? URGENCY_LIVE : station->urgency] =
            station->unit.free_at + SECOND;
    }
}

// The bus is fair among kinds of work, but cannot see that one device's polls always lose to its own jobs, as
// happens when the device needs pauses. So the polls that are pressing also contend within the station.
static void note_pressing(struct station *station, const struct bids *bids, mono_time now) {
    bool paced = station->unit.mirror.profile->protocol.request_interval > 0;
    station->pressing = *bids;
    if (!paced && bids->rank[URGENCY_LIVE] > now) {
        station->pressing.rank[URGENCY_LIVE] = NEVER;
    }
    if (!paced && bids->rank[URGENCY_BACKGROUND] > now - BACKGROUND_PATIENCE) {
        station->pressing.rank[URGENCY_BACKGROUND] = NEVER;
    }
}

void station_bid(struct station *station, struct instant now, bool (*is_synchronised)(void),
                 struct bids *bids, mono_time *wake) {
    struct unit *unit = &station->unit;
    *bids = NO_BIDS;
    station->behind = false;
    run_tasks(station, now, wake);
    if (unit->health.state == DEVICE_ONLINE && !station->farewell) {
        struct job *job = clock_sync_next(&station->clock_sync, now, is_synchronised, wake);
        if (job) {
            station_accept(station, job, now);
            *wake = now.mono;
        }
        unit_tick(unit, now.mono, wake);
    }
    const struct task *task = station->tasks;
    if (station->farewell && !task) {
        return;
    }
    if (now.mono < unit->free_at) {
        *wake = time_min(*wake, unit->free_at);
    } else if (unit->phase != UNIT_FREE) {
        bid_for_unit(station, now, bids, wake);
    } else {
        if (!station->farewell && !(task && task->exclusive)) {
            station->behind = schedule_bid(&station->schedule, now.mono, bids, wake);
        }
        if (task && task->started && now.mono >= task->not_before) {
            bids->rank[URGENCY_JOB] = task->job->expires;
        }
        note_pressing(station, bids, now.mono);
    }
}

static const struct read *take_read(struct station *station, enum urgency urgency, mono_time now) {
    if (urgency != URGENCY_JOB) {
        return schedule_take(&station->schedule, urgency, now);
    }
    const struct read *read = sweep_peek(&station->tasks->sweep, &station->unit.mirror);
    if (read) {
        sweep_advance(&station->tasks->sweep);
    }
    return read;
}

bool station_send(struct station *station, enum urgency urgency, struct instant now,
                  struct exchange *exchange) {
    struct task *task = station->tasks;
    station->task_is_sending = false;
    if (station->unit.phase != UNIT_FREE) {
        return unit_request(&station->unit, now, exchange);
    }
    enum urgency own_choice = arbiter_choose(&station->arbiter, &station->pressing);
    station->urgency = own_choice > urgency && own_choice != URGENCY_NONE ? own_choice : urgency;
    if (station->urgency == URGENCY_JOB && task->state == TASK_SENDING) {
        terms_apply(station->unit.config, exchange);
        station->task_is_sending = task->type->send(task, now, exchange);
        if (!station->task_is_sending) {
            return false;
        }
    } else {
        const struct read *read = take_read(station, station->urgency, now.mono);
        if (!read) {
            return false;
        }
        unit_begin_read(&station->unit, read);
        unit_request(&station->unit, now, exchange);
    }
    arbiter_record(&station->arbiter, &station->pressing, station->urgency);
    return true;
}

void station_hear(struct station *station, const struct exchange *exchange, const struct answer *answer,
                  struct instant now) {
    struct unit *unit = &station->unit;
    unit_pace(unit, exchange, answer);
    unit->free_at = time_max(unit->free_at, now.mono);
    if (station->task_is_sending) {
        station->tasks->type->hear(station->tasks, exchange, answer, now);
        return;
    }
    unit_hear(unit, exchange, answer, now);
    if (unit->has_returned) {
        unit->has_returned = false;
        schedule_restart(&station->schedule, now.mono);
    }
    if (unit->phase == UNIT_FREE) {
        schedule_settle(&station->schedule, now.mono);
        warn_of_silence(station);
    }
}

bool station_is_secretive(const struct station *station) {
    return station->task_is_sending && station->tasks->secret;
}
