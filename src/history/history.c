// One thread records and one answers queries, so neither waits for the other.
#include "history/history.h"

#include "base/log.h"
#include "history/reader.h"

#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

// A point that changes faster is recorded at this rate.
#define PASS_INTERVAL (50 * MILLISECOND)

struct history {
    struct store *store;
    uint64_t fingerprint;
    int stop_fd;
    atomic_bool stopping;
    pthread_t recording_thread, answering_thread;
    bool is_recording, is_answering;

    pthread_mutex_t lock; // guards the rest
    pthread_cond_t query_waits;
    bool enabled;
    struct recorder *recorder; // NULL unless both threads run
    struct error failure;      // why they do not
    struct history_query *queries;
};

struct history *history_create(struct store *store) {
    struct history *history = memory_alloc(1, sizeof *history);
    history->store = store;
    history->stop_fd = -1;
    pthread_mutex_init(&history->lock, NULL);
    pthread_cond_init(&history->query_waits, NULL);
    return history;
}

static void wait_until(struct pollfd *fds, nfds_t count, mono_time deadline) {
    struct timespec span = duration_to_timespec(deadline - clock_mono());
    ppoll(fds, count, &span, NULL);
}

static void *record(void *context) {
    struct history *history = context;
    struct pollfd fds[] = {{history->stop_fd, POLLIN, 0}, {recorder_fd(history->recorder), POLLIN, 0}};
    while (!atomic_load(&history->stopping)) {
        struct instant now = clock_now();
        mono_time due = recorder_step(history->recorder, now);
        wait_until(fds, 1, now.mono + PASS_INTERVAL);
        wait_until(fds, 2, due);
    }
    recorder_step(history->recorder, clock_now());
    return NULL;
}

// NULL once it is time to stop and none is left.
static struct history_query *take_query(struct history *history) {
    pthread_mutex_lock(&history->lock);
    while (!history->queries && !atomic_load(&history->stopping)) {
        pthread_cond_wait(&history->query_waits, &history->lock);
    }
    struct history_query *query = history->queries;
    history->queries = query ? query->next : NULL;
    pthread_mutex_unlock(&history->lock);
    return query;
}

static void *answer(void *context) {
    struct history *history = context;
    struct history_query *query;
    while ((query = take_query(history))) {
        reader_answer(query, history->recorder, clock_wall(), &history->stopping);
        query->done(query);
    }
    return NULL;
}

static void stop(struct history *history) {
    pthread_mutex_lock(&history->lock);
    atomic_store(&history->stopping, true);
    pthread_cond_signal(&history->query_waits);
    pthread_mutex_unlock(&history->lock);
    if (history->is_answering) {
        pthread_join(history->answering_thread, NULL);
    }
    if (history->is_recording) {
        eventfd_write(history->stop_fd, 1);
        pthread_join(history->recording_thread, NULL);
    }
    history->is_answering = history->is_recording = false;

    pthread_mutex_lock(&history->lock);
    struct recorder *recorder = history->recorder;
    history->recorder = NULL;
    pthread_mutex_unlock(&history->lock);
    recorder_destroy(recorder);
    if (history->stop_fd >= 0) {
        close(history->stop_fd);
        history->stop_fd = -1;
    }
}

// 0, or an errno.
static int start(struct history *history, const struct history_config *config) {
    history->stop_fd = eventfd(0, EFD_CLOEXEC);
    struct recorder *recorder = history->stop_fd < 0 ? NULL : recorder_create(history->store, config);
    if (!recorder) {
        return errno ? errno : EMFILE;
    }
    // The file is opened here, so that the status is true from the first request on.
    recorder_step(recorder, clock_now());

    pthread_mutex_lock(&history->lock);
    history->recorder = recorder;
    atomic_store(&history->stopping, false);
    int failure = pthread_create(&history->recording_thread, NULL, record, history);
    history->is_recording = !failure;
    failure = failure ? failure : pthread_create(&history->answering_thread, NULL, answer, history);
    history->is_answering = !failure;
    atomic_store(&history->stopping, failure != 0);
    pthread_mutex_unlock(&history->lock);
    return failure;
}

void history_configure(struct history *history, const struct history_config *config) {
    if (config && history->recorder && config->fingerprint == history->fingerprint) {
        return;
    }
    stop(history);
    struct error trouble = {""};
    int failure = config ? start(history, config) : 0;
    if (failure) {
        stop(history);
        error_set(&trouble, "cannot start recording: %s", strerror(failure));
        log_error("history: %s", trouble.text);
    }
    history->fingerprint = config ? config->fingerprint : 0;
    pthread_mutex_lock(&history->lock);
    history->enabled = config != NULL;
    history->failure = trouble;
    pthread_mutex_unlock(&history->lock);
}

void history_destroy(struct history *history) {
    if (history) {
        stop(history);
        pthread_cond_destroy(&history->query_waits);
        pthread_mutex_destroy(&history->lock);
        free(history);
    }
}

static bool enqueue(struct history *history, struct history_query *query) {
    query->outcome = history->enabled ? HISTORY_UNAVAILABLE : HISTORY_OFF;
    if (!history->enabled) {
        return error_set(&query->detail,
                         "history is off; add `history: {retention: 30d}` to the configuration");
    }
    if (atomic_load(&history->stopping)) {
        return error_set(&query->detail, "the history is not running at the moment; see /api/v1/health");
    }
    struct history_query **end = &history->queries;
    for (int waiting = 1; *end; end = &(*end)->next) {
        if (waiting++ == HISTORY_QUERY_LIMIT) {
            return error_set(&query->detail,
                             "%d queries of the history are waiting, which is the limit; try again",
                             HISTORY_QUERY_LIMIT);
        }
    }
    query->next = NULL;
    *end = query;
    pthread_cond_signal(&history->query_waits);
    return true;
}

void history_submit(struct history *history, struct history_query *query) {
    pthread_mutex_lock(&history->lock);
    bool queued = enqueue(history, query);
    pthread_mutex_unlock(&history->lock);
    if (!queued) {
        query->done(query);
    }
}

void history_get_status(struct history *history, struct history_status *status) {
    pthread_mutex_lock(&history->lock);
    if (history->recorder) {
        recorder_get_status(history->recorder, status);
    } else {
        *status = (struct history_status){.enabled = history->enabled, .trouble = history->failure};
    }
    pthread_mutex_unlock(&history->lock);
}
