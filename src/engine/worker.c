#include "engine/worker.h"

#include "engine/bus.h"
#include "engine/meter.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/prctl.h>
#include <unistd.h>

// Enough for a name look-up, a connect and a slow disk, on top of what an exchange may take by its terms.
#define STEP_ALLOWANCE (30 * SECOND)
enum {
    WRITE_QUEUE_LIMIT = 64,
    READ_QUEUE_LIMIT = 512,
    STACK_SIZE = 256 * 1024
};

enum order {
    ORDER_NONE,
    ORDER_KEEP_ONLY,
    ORDER_SERVE,
    ORDER_END
};

struct worker {
    char *name;
    pthread_t thread;
    int wake_fd;
    struct tap *tap;
    _Atomic mono_time progress_due;
    atomic_bool has_mail;
    atomic_uint queued_writes, queued_reads;

    pthread_mutex_t mutex; // for all from here to `meter`
    pthread_cond_t order_done;
    struct job *inbox, **last_job;
    enum order order;
    const struct roster *roster;
    const char *farewell;
    struct config *next_site;
    const struct bus_config *next_config;
    mono_time origin;
    struct meter meter;

    struct link *link;
    struct bus bus;
    struct config *site;
    bool has_silence, awaits_retirees;
    duration connect_delay;
};

static void finish_order(struct worker *worker) {
    pthread_mutex_lock(&worker->mutex);
    worker->order = ORDER_NONE;
    pthread_cond_signal(&worker->order_done);
    pthread_mutex_unlock(&worker->mutex);
}

static void retire(struct worker *worker, mono_time now) {
    for (size_t i = 0; i < worker->bus.station_count; i++) {
        const struct device *device = worker->bus.stations[i]->unit.device;
        if (!worker->roster || roster_find(worker->roster, device->name) != device) {
            station_retire(worker->bus.stations[i], worker->farewell, now);
        }
    }
    worker->awaits_retirees = true;
}

static void serve(struct worker *worker, mono_time now) {
    const struct bus_config *config = worker->next_config;
    for (size_t i = 0; i < config->device_count; i++) {
        struct device *device = roster_find(worker->roster, config->devices[i]->name);
        struct station *station = bus_station_of(&worker->bus, device);
        if (station) {
            station_rebind(station, config->devices[i], worker->next_site->state_dir);
        } else {
            bus_add(&worker->bus, station_create(config->devices[i], worker->next_site->state_dir,
                                                 device_retain(device), worker->origin, now));
        }
    }
    bus_note_change(&worker->bus, now);
    config_release(worker->site);
    worker->site = config_retain(worker->next_site);
    finish_order(worker);
}

// False once the thread is to end.
static bool read_mail(struct worker *worker, struct instant now) {
    pthread_mutex_lock(&worker->mutex);
    struct job *job = worker->inbox;
    enum order order = worker->order;
    worker->inbox = NULL;
    worker->last_job = &worker->inbox;
    worker->has_mail = false;
    eventfd_t ignored;
    eventfd_read(worker->wake_fd, &ignored);
    pthread_mutex_unlock(&worker->mutex);

    if (order == ORDER_SERVE) {
        serve(worker, now.mono);
    } else if (order == ORDER_KEEP_ONLY) {
        retire(worker, now.mono);
    }
    for (struct job *next = NULL; job; job = next) {
        next = job->next;
        bus_accept(&worker->bus, job, now);
    }
    return order != ORDER_END;
}

static void show_to_tap(struct worker *worker, const struct exchange *exchange, const struct answer *answer,
                        wall_time time, bool masked) {
    const struct station *station = worker->bus.speaker;
    if (!station) {
        // On other line settings, its unit id is another device's.
        station = bus_station_at(&worker->bus, exchange->unit_id);
        station = station && line_equal(&station->unit.config->line, &exchange->line) ? station : NULL;
    }
    tap_show(worker->tap, &(struct tapped){.bus = worker->name,
                                           .time = time,
                                           .device = station ? station->unit.device : NULL,
                                           .image = station ? &station->unit.mirror.image : NULL,
                                           .exchange = exchange,
                                           .answer = answer,
                                           .masked = masked});
}

static void make_exchange(struct worker *worker, const struct exchange *exchange, mono_time started) {
    struct bus *bus = &worker->bus;
    bool masked = bus->speaker && station_is_secretive(bus->speaker);
    struct answer answer;
    worker->progress_due = started + STEP_ALLOWANCE + worker->connect_delay + 8 * exchange->timeout;
    link_exchange(worker->link, exchange, &answer);
    struct instant now = clock_now();
    struct link_counters counters = link_counters(worker->link);
    if (!bus->speaker) {
        bus->guests->link = counters;
    }
    bus_hear(bus, exchange, &answer, now);
    if (worker->tap->is_set) {
        show_to_tap(worker, exchange, &answer, now.wall, masked);
    }
    pthread_mutex_lock(&worker->mutex);
    meter_count(&worker->meter, worker->name, exchange, &answer, &counters, worker->has_silence);
    meter_watch_backlog(&worker->meter, worker->name, bus->behind, bus->missed, now.mono);
    pthread_mutex_unlock(&worker->mutex);
    bus->missed = 0;
}

static void idle(struct worker *worker, mono_time until) {
    worker->progress_due = until == NEVER ? NEVER : until + STEP_ALLOWANCE;
    link_idle(worker->link, until, worker->wake_fd);
}

static void take_turn(struct worker *worker, struct instant now) {
    struct exchange exchange;
    mono_time wake = link_free_at(worker->link);
    bool sends = false;
    if (now.mono < wake) {
        // The next request is chosen when the line is free, so that a job that comes meanwhile goes first.
        bus_settle(&worker->bus, now);
    } else {
        sends = bus_next(&worker->bus, now, &exchange, &wake);
    }
    if (worker->awaits_retirees && !bus_has_retirees(&worker->bus)) {
        worker->awaits_retirees = false;
        finish_order(worker);
    }
    if (sends) {
        make_exchange(worker, &exchange, now.mono);
        return;
    }
    if (!worker->bus.behind) {
        pthread_mutex_lock(&worker->mutex);
        meter_watch_backlog(&worker->meter, worker->name, false, 0, now.mono);
        pthread_mutex_unlock(&worker->mutex);
    }
    idle(worker, wake);
}

static void *run(void *context) {
    struct worker *worker = context;
    char name[16]; // the kernel's limit
    text_print(name, sizeof(name), "bus %.11s", worker->name);
    pthread_setname_np(pthread_self(), name);
    if (worker->has_silence) {
        // The kernel would otherwise stretch each silence between frames by 50 µs.
        prctl(PR_SET_TIMERSLACK, 1UL);
    }
    for (;;) {
        struct instant now = clock_now();
        worker->progress_due = now.mono + STEP_ALLOWANCE;
        if (worker->has_mail && !read_mail(worker, now)) {
            bus_dismiss_guests(&worker->bus, worker->farewell);
            return NULL;
        }
        take_turn(worker, now);
    }
}

static void worker_free(struct worker *worker) {
    link_destroy(worker->link);
    bus_release(&worker->bus);
    config_release(worker->site);
    if (worker->wake_fd >= 0) {
        close(worker->wake_fd);
    }
    pthread_cond_destroy(&worker->order_done);
    pthread_mutex_destroy(&worker->mutex);
    free(worker->name);
    free(worker);
}

// Returns an errno value.
static int start_thread(struct worker *worker) {
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_SIZE);
    int failure = pthread_create(&worker->thread, &attributes, run, worker);
    pthread_attr_destroy(&attributes);
    return failure;
}

struct worker *worker_create(const struct bus_config *config, struct tap *tap, int cancel_fd,
                             struct error *error) {
    struct worker *worker = memory_alloc(1, sizeof(*worker));
    worker->name = text_copy(config->name);
    worker->tap = tap;
    worker->progress_due = NEVER;
    pthread_mutex_init(&worker->mutex, NULL);
    pthread_cond_init(&worker->order_done, NULL);
    worker->last_job = &worker->inbox;
    worker->meter = (struct meter){.began = clock_mono(), .behind_since = NEVER};
    worker->link = link_create(&config->link, cancel_fd);
    worker->bus.is_synchronised = clock_is_synchronised;
    worker->has_silence = config->link.transport != TRANSPORT_TCP;
    worker->connect_delay = config->link.connect_delay;
    worker->wake_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    int failure = worker->wake_fd < 0 ? errno : start_thread(worker);
    if (failure) {
        error_set(error, "cannot start the bus %s: %s; raise the limits on open files and tasks",
                  config->name, strerror(failure));
        worker_free(worker);
        return NULL;
    }
    return worker;
}

// With the mutex held.
static void ring(struct worker *worker) {
    worker->has_mail = true;
    eventfd_write(worker->wake_fd, 1);
}

static void give_order(struct worker *worker, enum order order) {
    pthread_mutex_lock(&worker->mutex);
    worker->order = order;
    ring(worker);
    pthread_mutex_unlock(&worker->mutex);
}

void worker_destroy(struct worker *worker) {
    give_order(worker, ORDER_END);
    pthread_join(worker->thread, NULL);
    worker_free(worker);
}

const char *worker_name(const struct worker *worker) {
    return worker->name;
}

void worker_keep_only(struct worker *worker, const struct roster *roster, const char *why) {
    worker->roster = roster;
    worker->farewell = why;
    give_order(worker, ORDER_KEEP_ONLY);
}

void worker_serve(struct worker *worker, struct config *site, const struct bus_config *config,
                  const struct roster *roster, mono_time origin) {
    worker->origin = origin;
    worker->roster = roster;
    worker->next_site = site;
    worker->next_config = config;
    give_order(worker, ORDER_SERVE);
}

void worker_await(struct worker *worker) {
    pthread_mutex_lock(&worker->mutex);
    while (worker->order != ORDER_NONE) {
        pthread_cond_wait(&worker->order_done, &worker->mutex);
    }
    pthread_mutex_unlock(&worker->mutex);
}

bool worker_submit(struct worker *worker, struct job *job) {
    bool writes = job->kind == JOB_WRITE;
    unsigned limit = writes ? WRITE_QUEUE_LIMIT : READ_QUEUE_LIMIT;
    atomic_uint *queued = writes ? &worker->queued_writes : &worker->queued_reads;
    if (atomic_fetch_add(queued, 1) >= limit) {
        atomic_fetch_sub(queued, 1);
        return job_fail(job, OUTCOME_UNAVAILABLE, NO_POINT,
                        "the bus %s has reached its limit of %u queued %s; try again when some are done",
                        worker->name, limit, writes ? "writes" : "reads");
    }
    job->queued = queued;
    job->next = NULL;
    pthread_mutex_lock(&worker->mutex);
    *worker->last_job = job;
    worker->last_job = &job->next;
    ring(worker);
    pthread_mutex_unlock(&worker->mutex);
    return true;
}

void worker_get_stats(struct worker *worker, struct bus_stats *stats) {
    pthread_mutex_lock(&worker->mutex);
    meter_read(&worker->meter, clock_mono(), stats);
    pthread_mutex_unlock(&worker->mutex);
}

bool worker_is_progressing(const struct worker *worker) {
    return clock_mono() <= worker->progress_due;
}
