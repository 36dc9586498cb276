#include "engine/scan/scan.h"

#include "base/log.h"

#include <errno.h>
#include <semaphore.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/queue.h>
#include <unistd.h>

#define TEDIOUS_INTERVAL (5 * SECOND)

struct letter {
    struct scan_news news;
    STAILQ_ENTRY(letter) link;
};

struct scan {
    struct engine *engine;
    struct config *config;
    const struct bus_config *bus;
    struct scan_order order;
    struct catalogue catalogue;
    pthread_t thread;
    int fd;
    sem_t job_done;
    size_t found;
    atomic_bool is_left, has_ended;
    atomic_int holders; // the thread and the reader; the last one frees all that is large
    struct scan *next;

    pthread_mutex_t mutex;
    STAILQ_HEAD(, letter) letters;
    struct letter *progress; // the last of `letters`, if that is progress
};

struct scans {
    struct engine *engine;
    struct scan *first;
};

static void post(struct scan *scan, const struct scan_news *news) {
    pthread_mutex_lock(&scan->mutex);
    struct letter *letter = news->kind == NEWS_PROGRESS ? scan->progress : NULL;
    if (!letter) {
        letter = memory_alloc(1, sizeof(*letter));
        STAILQ_INSERT_TAIL(&scan->letters, letter, link);
    }
    letter->news = *news;
    scan->progress = news->kind == NEWS_PROGRESS ? letter : NULL;
    eventfd_write(scan->fd, 1);
    pthread_mutex_unlock(&scan->mutex);
}

bool scan_next(struct scan *scan, struct scan_news *news) {
    pthread_mutex_lock(&scan->mutex);
    struct letter *letter = STAILQ_FIRST(&scan->letters);
    bool has_news = letter != NULL;
    if (has_news) {
        STAILQ_REMOVE_HEAD(&scan->letters, link);
        scan->progress = scan->progress == letter ? NULL : scan->progress;
        *news = letter->news;
        free(letter);
    } else {
        eventfd_t ignored;
        eventfd_read(scan->fd, &ignored);
    }
    pthread_mutex_unlock(&scan->mutex);
    return has_news;
}

static void post_progress(void *context, const struct scan_progress *progress) {
    post(context, &(struct scan_news){.kind = NEWS_PROGRESS, .progress = *progress});
}

static void post_finding(void *context, const struct finding *finding) {
    struct scan *scan = context;
    scan->found++;
    post(scan, &(struct scan_news){.kind = NEWS_FINDING, .finding = *finding});
}

static void post_warning(void *context, const char *text) {
    struct scan_news news = {.kind = NEWS_WARNING};
    error_set(&news.text, "%s", text);
    post(context, &news);
}

static bool may_go_on(struct scan *scan, struct error *why) {
    struct config *config = engine_config(scan->engine);
    bool reloaded = config != scan->config;
    config_release(config);
    return (!reloaded || error_set(why, "the configuration was reloaded")) &&
           (!scan->is_left || error_set(why, "its client left"));
}

static void note_job_done(struct job *job) {
    sem_post(job->context);
}

static struct job *await_exchange(struct scan *scan, const struct probe *probe) {
    struct job *job = job_create_exchange(scan->bus->name, &probe->exchange);
    job->not_before = probe->not_before;
    job->spacing = probe->spacing;
    job->done = note_job_done;
    job->context = &scan->job_done;
    engine_submit(scan->engine, job);
    while (sem_wait(&scan->job_done) != 0) {
    }
    return job;
}

static bool send_probe(void *context, const struct probe *probe, struct answer *answer,
                       struct link_counters *link, struct error *why) {
    struct scan *scan = context;
    bool sent = false;
    for (bool waits = true; waits && may_go_on(scan, why);) {
        struct job *job = await_exchange(scan, probe);
        waits = job->is_postponed;
        sent = job->outcome == OUTCOME_OK || error_set(why, "%s", job->detail.text);
        *answer = *job->answer;
        *link = job->link;
        job_destroy(job);
    }
    return sent;
}

static void warn_of_hindrances(struct scan *scan, const struct profile *profile) {
    struct error warning;
    if (profile->signature.count > 0 && !catalogue_may_test(&scan->catalogue, profile)) {
        error_set(
            &warning,
            "%s cannot be recognised: another profile says that a read clears a register of its signature",
            profile->name);
        post_warning(scan, warning.text);
    }
    if (profile->protocol.request_interval > TEDIOUS_INTERVAL) {
        char span[TIME_TEXT_SIZE];
        duration_format(profile->protocol.request_interval, span);
        error_set(&warning,
                  "%s allows one request in %s, and so slows the scan of each unit that it may fit; give it "
                  "`unit_ids` and `line.bauds`",
                  profile->name, span);
        post_warning(scan, warning.text);
    }
}

static void load_catalogue(struct scan *scan) {
    struct arena arena = {0};
    struct error why;
    for (const char **name = profile_names(&scan->config->profile_path, &arena); *name; name++) {
        if (!catalogue_load(&scan->catalogue, scan->config, *name, &why)) {
            post_warning(scan, why.text);
        }
    }
    arena_release(&arena);
    for (size_t i = 0; i < scan->catalogue.count; i++) {
        warn_of_hindrances(scan, scan->catalogue.profiles[i]);
    }
}

static void let_go(struct scan *scan) {
    if (atomic_fetch_sub(&scan->holders, 1) > 1) {
        return;
    }
    for (struct scan_news unread; scan_next(scan, &unread);) {
    }
    catalogue_release(&scan->catalogue);
    config_release(scan->config);
    if (scan->fd >= 0) {
        close(scan->fd);
    }
}

static void *run(void *context) {
    struct scan *scan = context;
    pthread_setname_np(pthread_self(), "scan");
    log_info("bus %s: a scan begins", scan->bus->name);
    load_catalogue(scan);
    struct surveyor surveyor = {send_probe, post_progress, post_finding, post_warning, scan};
    struct scan_news end = {.kind = NEWS_END};
    if (survey_run(&surveyor, &scan->catalogue, scan->config, scan->bus, &scan->order, &end.text)) {
        end.text.text[0] = '\0';
        log_info("bus %s: the scan is complete; units found: %zu", scan->bus->name, scan->found);
    } else {
        log_info("bus %s: the scan has stopped: %s", scan->bus->name, end.text.text);
    }
    scan->has_ended = true;
    post(scan, &end);
    let_go(scan);
    return NULL;
}

static void scan_free(struct scan *scan) {
    sem_destroy(&scan->job_done);
    pthread_mutex_destroy(&scan->mutex);
    free(scan);
}

static void reap(struct scans *scans, bool all) {
    for (struct scan **link = &scans->first; *link;) {
        struct scan *scan = *link;
        if (all || scan->holders == 0) {
            *link = scan->next;
            pthread_join(scan->thread, NULL);
            scan_free(scan);
        } else {
            link = &scan->next;
        }
    }
}

struct scan *scan_start(struct scans *scans, struct config *config, const struct bus_config *bus,
                        const struct scan_order *order, struct error *error) {
    reap(scans, false);
    struct scan *scan = memory_alloc(1, sizeof(*scan));
    scan->engine = scans->engine;
    scan->config = config_retain(config);
    scan->bus = bus;
    scan->order = *order;
    scan->holders = 2;
    sem_init(&scan->job_done, 0, 0);
    pthread_mutex_init(&scan->mutex, NULL);
    STAILQ_INIT(&scan->letters);
    scan->fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    int failure = scan->fd < 0 ? errno : pthread_create(&scan->thread, NULL, run, scan);
    if (failure) {
        error_set(error, "cannot start a scan: %s; raise the limits on open files and tasks",
                  strerror(failure));
        scan->holders = 1;
        let_go(scan);
        scan_free(scan);
        return NULL;
    }
    scan->next = scans->first;
    scans->first = scan;
    return scan;
}

int scan_fd(const struct scan *scan) {
    return scan->fd;
}

void scan_leave(struct scan *scan) {
    scan->is_left = true;
    let_go(scan);
}

struct scans *scans_create(struct engine *engine) {
    struct scans *scans = memory_alloc(1, sizeof(*scans));
    scans->engine = engine;
    return scans;
}

void scans_destroy(struct scans *scans) {
    reap(scans, true);
    free(scans);
}

bool scans_include(struct scans *scans, const char *bus) {
    for (const struct scan *scan = scans->first; scan; scan = scan->next) {
        if (!scan->is_left && !scan->has_ended && strcmp(scan->bus->name, bus) == 0) {
            return true;
        }
    }
    return false;
}
