#include "engine/engine.h"

#include "engine/worker.h"
#include "engine/write/permit.h"

#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

#define RELOADED "a reload has changed the device or its bus; try again"
#define STOPPING "modgate is stopping"

struct crew {
    struct worker **workers; // by name
    size_t count;
};

struct engine {
    struct store *store;
    struct tap tap;
    int cancel_fd;
    pthread_mutex_t mutex; // for the rest; the thread that configures may read them without it
    struct crew crew;
    struct config *config;
    bool stopped;
};

struct engine *engine_create(struct store *store) {
    struct engine *engine = memory_alloc(1, sizeof(*engine));
    engine->store = store;
    engine->cancel_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    pthread_mutex_init(&engine->mutex, NULL);
    pthread_mutex_init(&engine->tap.mutex, NULL);
    return engine;
}

static int by_name(const void *a, const void *b) {
    return strcmp(worker_name(*(struct worker *const *)a), worker_name(*(struct worker *const *)b));
}

static int has_name(const void *name, const void *worker) {
    return strcmp(name, worker_name(*(struct worker *const *)worker));
}

static struct worker *crew_find(const struct crew *crew, const char *name) {
    struct worker **found =
        crew->count ? bsearch(name, crew->workers, crew->count, sizeof(*crew->workers), has_name) : NULL;
    return found ? *found : NULL;
}

static void crew_await(const struct crew *crew) {
    for (size_t i = 0; i < crew->count; i++) {
        worker_await(crew->workers[i]);
    }
}

static void crew_keep_only(const struct crew *crew, const struct roster *roster, const char *why) {
    for (size_t i = 0; i < crew->count; i++) {
        worker_keep_only(crew->workers[i], roster, why);
    }
    crew_await(crew);
}

static bool had_bus(const struct config *old, const struct bus_config *bus) {
    for (size_t i = 0; old && i < old->bus_count; i++) {
        if (old->buses[i].fingerprint == bus->fingerprint && strcmp(old->buses[i].name, bus->name) == 0) {
            return true;
        }
    }
    return false;
}

static bool had_device(const struct config *old, const struct device_config *device) {
    for (size_t i = 0; old && i < old->device_count; i++) {
        if (old->devices[i].fingerprint == device->fingerprint &&
            strcmp(old->devices[i].name, device->name) == 0) {
            return true;
        }
    }
    return false;
}

static struct device *create_device(struct store *store, const struct device_config *config) {
    uint8_t *flags = memory_alloc(config->profile->point_count, sizeof(*flags));
    for (size_t i = 0; i < config->profile->point_count; i++) {
        const struct point_config *point = &config->points[i];
        flags[i] = (point->excluded ? POINT_EXCLUDED : 0) | (point->writable ? POINT_WRITABLE : 0) |
                   (point->live ? POINT_LIVE : 0);
    }
    struct device *device = device_create(config->name, config->bus->name, config->unit_id, config->profile,
                                          flags, store_notify, store);
    free(flags);
    return device;
}

// The devices of the new configuration: those that are unchanged, and new ones for the rest.
static struct roster *draft_roster(struct engine *engine, const struct config *config) {
    struct roster *old = store_roster(engine->store);
    struct device **devices = memory_alloc(config->device_count, sizeof(*devices));
    for (size_t i = 0; i < config->device_count; i++) {
        const struct device_config *wanted = &config->devices[i];
        devices[i] = had_device(engine->config, wanted) ? device_retain(roster_find(old, wanted->name))
                                                        : create_device(engine->store, wanted);
    }
    struct roster *roster = roster_create(devices, config->device_count);
    for (size_t i = 0; i < config->device_count; i++) {
        device_release(devices[i]);
    }
    free(devices);
    roster_release(old);
    return roster;
}

static bool draft_crew(struct engine *engine, const struct config *config, struct crew *crew,
                       struct error *error) {
    bool complete = true;
    *crew = (struct crew){.workers = memory_alloc(config->bus_count, sizeof(*crew->workers))};
    for (size_t i = 0; i < config->bus_count; i++) {
        const struct bus_config *bus = &config->buses[i];
        struct worker *worker = had_bus(engine->config, bus) ? crew_find(&engine->crew, bus->name) : NULL;
        worker = worker ? worker : worker_create(bus, &engine->tap, engine->cancel_fd, error);
        if (worker) {
            crew->workers[crew->count++] = worker;
        }
        complete &= worker != NULL;
    }
    qsort(crew->workers, crew->count, sizeof(*crew->workers), by_name);
    return complete;
}

// Ends the workers that the new crew lacks, which closes their ports.
static void replace_crew(struct engine *engine, struct crew crew) {
    pthread_mutex_lock(&engine->mutex);
    struct crew old = engine->crew;
    engine->crew = crew;
    pthread_mutex_unlock(&engine->mutex);
    for (size_t i = 0; i < old.count; i++) {
        if (crew_find(&crew, worker_name(old.workers[i])) != old.workers[i]) {
            worker_destroy(old.workers[i]);
        }
    }
    free(old.workers);
}

bool engine_configure(struct engine *engine, struct config *config, struct error *error) {
    struct roster *roster = draft_roster(engine, config);
    struct crew crew;
    bool complete = draft_crew(engine, config, &crew, error);
    // A device's successor starts only when it has gone, so that the two never talk at once.
    crew_keep_only(&engine->crew, roster, RELOADED);
    replace_crew(engine, crew);
    // On one grid, the host wakes once for all buses.
    mono_time origin = clock_mono();
    for (size_t i = 0; i < config->bus_count; i++) {
        struct worker *worker = crew_find(&crew, config->buses[i].name);
        if (worker) {
            worker_serve(worker, config, &config->buses[i], roster, origin);
        }
    }
    // A worker takes its order before any job that follows, so the devices can be shown at once.
    pthread_mutex_lock(&engine->mutex);
    struct config *old = engine->config;
    engine->config = config_retain(config);
    pthread_mutex_unlock(&engine->mutex);
    store_set_devices(engine->store, roster->devices, roster->count);
    crew_await(&crew);
    config_release(old);
    roster_release(roster);
    return complete;
}

void engine_stop(struct engine *engine) {
    pthread_mutex_lock(&engine->mutex);
    engine->stopped = true;
    pthread_mutex_unlock(&engine->mutex);
    eventfd_write(engine->cancel_fd, 1);
    crew_keep_only(&engine->crew, NULL, STOPPING);
    replace_crew(engine, (struct crew){0});
}

void engine_destroy(struct engine *engine) {
    if (engine) {
        engine_stop(engine);
        config_release(engine->config);
        close(engine->cancel_fd);
        pthread_mutex_destroy(&engine->tap.mutex);
        pthread_mutex_destroy(&engine->mutex);
        free(engine);
    }
}

struct config *engine_config(struct engine *engine) {
    pthread_mutex_lock(&engine->mutex);
    struct config *config = config_retain(engine->config);
    pthread_mutex_unlock(&engine->mutex);
    return config;
}

static bool may_reset_unlock(struct job *job) {
    const struct unlock *unlock = job->device->profile->unlock;
    if (!unlock) {
        return job_fail(job, OUTCOME_NOT_FOUND, NO_POINT, "%s has no unlock code", job->device->name);
    }
    return job->confirm ||
           job_fail(
               job, OUTCOME_CONFIRMATION_REQUIRED, NO_POINT,
               "%u wrong codes switch the device's port off until someone goes to its panel; if you are sure "
               "of the code, repeat this with \"confirm\": true",
               unlock->max_attempts);
}

// What can be refused without the worker, which may be waiting for a time-out.
static bool may_queue(struct job *job) {
    if (job->kind == JOB_EXCHANGE) {
        return !function_writes(job->exchange->request.pdu.bytes[0]) ||
               job_fail(job, OUTCOME_READ_ONLY, NO_POINT, "only reads can be sent unchecked");
    }
    if (job->kind == JOB_UNLOCK_RESET) {
        return may_reset_unlock(job);
    }
    if (job->kind == JOB_WRITE && !permit_write(job)) {
        return false;
    }
    if (device_state(job->device) == DEVICE_OFFLINE) {
        struct error why;
        device_explain_offline(job->device, &why);
        return job_fail(job, OUTCOME_UNAVAILABLE, NO_POINT, "%s", why.text);
    }
    return true;
}

static bool queue(struct engine *engine, struct job *job) {
    const char *bus = job->device ? job->device->bus : job->bus;
    bool queued = false;
    pthread_mutex_lock(&engine->mutex);
    struct worker *worker = crew_find(&engine->crew, bus);
    if (engine->stopped) {
        job_fail(job, OUTCOME_UNAVAILABLE, NO_POINT, STOPPING);
    } else if (!worker) {
        job_fail(job, job->device ? OUTCOME_UNAVAILABLE : OUTCOME_NOT_FOUND, NO_POINT, "no bus %s is running",
                 bus);
    } else {
        queued = worker_submit(worker, job);
    }
    pthread_mutex_unlock(&engine->mutex);
    return queued;
}

void engine_submit(struct engine *engine, struct job *job) {
    if (!may_queue(job) || !queue(engine, job)) {
        job_complete(job);
    }
}

bool engine_bus_stats(struct engine *engine, const char *bus, struct bus_stats *stats) {
    pthread_mutex_lock(&engine->mutex);
    struct worker *worker = crew_find(&engine->crew, bus);
    if (worker) {
        worker_get_stats(worker, stats);
    }
    pthread_mutex_unlock(&engine->mutex);
    return worker != NULL;
}

bool engine_is_progressing(struct engine *engine, struct error *error) {
    bool progressing = true;
    pthread_mutex_lock(&engine->mutex);
    for (size_t i = 0; i < engine->crew.count && progressing; i++) {
        progressing =
            worker_is_progressing(engine->crew.workers[i]) ||
            error_set(error, "the worker of the bus %s is stuck", worker_name(engine->crew.workers[i]));
    }
    pthread_mutex_unlock(&engine->mutex);
    return progressing;
}

void engine_set_tap(struct engine *engine, void (*tap)(const struct tapped *, void *), void *context) {
    tap_set(&engine->tap, tap, context);
}
