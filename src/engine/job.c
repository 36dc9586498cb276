#include "engine/job.h"

#include "base/log.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const char *const outcome_names[] = {
    "ok",          "not_found",     "read_only",    "confirmation_required", "locked",      "wrong_state",
    "not_applied", "invalid_value", "write_budget", "device_refused",        "unavailable", "no_reply",
    NULL,
};

static struct job *job_create(enum job_kind kind, struct device *device, const char *who) {
    struct job *job = memory_alloc(1, sizeof(*job));
    job->kind = kind;
    job->device = device ? device_retain(device) : NULL;
    job->failed_point = NO_POINT;
    text_print(job->who, sizeof(job->who), "%s", who);
    return job;
}

struct job *job_create_read(struct device *device) {
    return job_create(JOB_READ, device, "");
}

struct job *job_create_write(struct device *device, const char *who) {
    return job_create(JOB_WRITE, device, who);
}

struct job *job_create_unlock_reset(struct device *device, const char *who) {
    return job_create(JOB_UNLOCK_RESET, device, who);
}

void job_add(struct job *job, uint32_t point, const struct value *value) {
    bool is_full = (job->item_count & (job->item_count - 1)) == 0;
    if (is_full) {
        job->items =
            memory_resize(job->items, job->item_count ? 2 * job->item_count : 1, sizeof(*job->items));
    }
    struct job_item *item = &job->items[job->item_count++];
    *item = (struct job_item){.point = point};
    value_set_null(&item->reading.value);
    if (value) {
        item->value = *value;
    } else {
        value_set_null(&item->value);
    }
}

static bool is_writable_from(const struct point *point, unsigned address, unsigned room) {
    return point->access != ACCESS_RO && point->address == address && point->count <= room;
}

static void add_registers(struct job *job, uint32_t point, const uint16_t *words) {
    job_add(job, point, NULL);
    job->items[job->item_count - 1].words =
        memory_copy(words, job->device->profile->points[point].count, sizeof(*words));
}

// Adds the longest whole point that starts in this cell, or else its bit fields. Returns the registers used.
static unsigned add_cell(struct job *job, const struct cell *cell, const uint16_t *words, unsigned room) {
    const struct point *points = job->device->profile->points;
    uint32_t whole = NO_POINT;
    for (size_t i = 0; i < cell->points.count; i++) {
        const struct point *point = &points[cell->points.items[i]];
        if (is_writable_from(point, cell->address, room) && !point->bit_count &&
            (whole == NO_POINT || point->count > points[whole].count)) {
            whole = cell->points.items[i];
        }
    }
    if (whole != NO_POINT) {
        add_registers(job, whole, words);
        return points[whole].count;
    }
    unsigned used = 0;
    for (size_t i = 0; i < cell->points.count; i++) {
        const struct point *point = &points[cell->points.items[i]];
        if (is_writable_from(point, cell->address, room)) {
            add_registers(job, cell->points.items[i], words);
            used = point->count > used ? point->count : used;
        }
    }
    return used;
}

struct job *job_create_register_write(struct device *device, const char *who, enum table table,
                                      uint16_t address, const uint16_t *words, uint16_t count) {
    const struct unlock *unlock = device->profile->unlock;
    if (unlock && table == TABLE_HOLDING && address < unlock->address + unlock->part_count &&
        address + count > unlock->address) {
        return NULL;
    }
    struct job *job = job_create_write(device, who);
    for (unsigned done = 0, used = 0; done < count; done += used) {
        const struct cell *cell = profile_cell(device->profile, table, address + done);
        used = cell ? add_cell(job, cell, words + done, count - done) : 0;
        if (!used) {
            job_destroy(job);
            return NULL;
        }
    }
    return job;
}

struct job *job_create_register_read(struct device *device, enum table table, uint16_t address,
                                     uint16_t count) {
    struct job *job = job_create(JOB_READ_REGISTERS, device, "");
    job->table = table;
    job->address = address;
    job->count = count;
    job->words = memory_alloc(count, sizeof(*job->words));
    return job;
}

struct job *job_create_exchange(const char *bus, const struct exchange *exchange) {
    struct job *job = job_create(JOB_EXCHANGE, NULL, "");
    job->bus = text_copy(bus);
    job->exchange = memory_copy(exchange, 1, sizeof(*exchange));
    job->answer = memory_alloc(1, sizeof(*job->answer));
    return job;
}

void job_destroy(struct job *job) {
    if (!job) {
        return;
    }
    for (size_t i = 0; i < job->item_count; i++) {
        free(job->items[i].words);
    }
    device_release(job->device);
    free(job->items);
    free(job->words);
    free(job->bus);
    free(job->exchange);
    free(job->answer);
    free(job);
}

bool job_fail(struct job *job, enum outcome outcome, uint32_t point, const char *format, ...) {
    job->outcome = outcome;
    job->failed_point = point;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(job->detail.text, sizeof(job->detail.text), format, arguments);
    va_end(arguments);
    text_mend_end(job->detail.text);
    return false;
}

static void describe_outcome(const struct job *job, const struct job_item *item, struct error *outcome) {
    if (item->confirmed) {
        error_set(outcome, "ok%s", item->written ? "" : ", unchanged");
    } else if (job->failed_point == item->point || job->failed_point == NO_POINT) {
        error_set(outcome, "%s (%s)", outcome_names[job->outcome], job->detail.text);
    } else {
        error_set(outcome, "not sent, as %s failed", job->device->profile->points[job->failed_point].name);
    }
}

static void log_item(const struct job *job, const struct job_item *item) {
    const struct value *after = &item->value;
    if (item->confirmed && item->reading.value.kind != VALUE_NULL) {
        after = &item->reading.value;
    }
    struct value raw;
    if (item->words && after->kind == VALUE_NULL) {
        text_print(raw.text, sizeof(raw.text), "raw %u", item->words[0]);
        after = &raw;
    }
    struct error outcome;
    describe_outcome(job, item, &outcome);
    log_line(item->confirmed ? LOG_NOTICE : LOG_WARNING, "write by %s: %s %s: %s%s-> %s: %s", job->who,
             job->device->name, job->device->profile->points[item->point].name, item->before,
             *item->before ? " " : "", after->text, outcome.text);
}

void job_complete(struct job *job) {
    for (size_t i = 0; job->kind == JOB_WRITE && !job->dry_run && i < job->item_count; i++) {
        log_item(job, &job->items[i]);
    }
    if (job->queued) {
        atomic_fetch_sub(job->queued, 1);
        job->queued = NULL;
    }
    job->done(job);
}
