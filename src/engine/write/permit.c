#include "engine/write/permit.h"

static bool may_write(struct job *job, uint32_t index) {
    const struct device *device = job->device;
    const char *name = device->profile->points[index].name;
    if (device->profile->points[index].access == ACCESS_RO) {
        return job_fail(job, OUTCOME_READ_ONLY, index, "%s is read-only; the device takes no writes to it",
                        name);
    }
    if (!(device->point_flags[index] & POINT_WRITABLE)) {
        return job_fail(job, OUTCOME_READ_ONLY, index,
                        "the configuration does not let %s of %s be written; set `writable: true` for the "
                        "device, or add the point to its `writable` list",
                        name, device->name);
    }
    return true;
}

bool permit_write(struct job *job) {
    for (size_t i = 0; i < job->item_count; i++) {
        if (!may_write(job, job->items[i].point)) {
            return false;
        }
    }
    for (size_t i = 0; i < job->item_count && !job->confirm; i++) {
        const struct point *point = &job->device->profile->points[job->items[i].point];
        if (point->confirm) {
            return job_fail(job, OUTCOME_CONFIRMATION_REQUIRED, job->items[i].point,
                            "%s %s; if that is meant, repeat the write with \"confirm\": true", point->name,
                            point->confirm);
        }
    }
    return true;
}
