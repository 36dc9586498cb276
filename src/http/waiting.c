#include "http/waiting.h"

#include "base/memory.h"

#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

// `polled` holds the caller's descriptor and ours, then a pair for each waiter.
enum {
    POLLED_WAKE = 1,
    POLLED_WAITERS = 2
};

bool waiting_init(struct waiting *waiting) {
    *waiting = (struct waiting){.wake_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)};
    pthread_mutex_init(&waiting->lock, NULL);
    return waiting->wake_fd >= 0;
}

void waiting_release(struct waiting *waiting) {
    if (waiting->wake_fd >= 0) {
        close(waiting->wake_fd);
    }
    pthread_mutex_destroy(&waiting->lock);
    free(waiting->polled);
}

void waiting_add(struct waiting *waiting, struct waiter *waiter) {
    MHD_suspend_connection(waiter->connection);
    waiter->next = waiting->first;
    waiting->first = waiter;
    waiting->count++;
}

void waiting_wake(struct waiting *waiting, struct waiter *waiter) {
    // Once the flag is seen the server may be destroyed, so the descriptor is written under the lock too.
    pthread_mutex_lock(&waiting->lock);
    if (waiter) {
        waiter->woken = true;
    }
    eventfd_write(waiting->wake_fd, 1);
    pthread_mutex_unlock(&waiting->lock);
}

static void resume(struct waiting *waiting, struct waiter **link) {
    struct waiter *waiter = *link;
    *link = waiter->next;
    waiting->count--;
    waiter->woken = false;
    MHD_resume_connection(waiter->connection);
}

// Returns when the first of them must be looked at again.
static mono_time list_waiters(const struct waiting *waiting, mono_time now) {
    mono_time until = NEVER;
    struct pollfd *pair = waiting->polled + POLLED_WAITERS;
    for (const struct waiter *waiter = waiting->first; waiter; waiter = waiter->next, pair += 2) {
        pair[0] = pair[1] = (struct pollfd){.fd = -1};
        if (waiter->is_stream) {
            bool resting = now < waiter->not_before;
            pair[0] = (struct pollfd){.fd = waiter->socket, .events = POLLRDHUP};
            pair[1] = (struct pollfd){.fd = resting ? -1 : waiter->fd, .events = POLLIN};
            until = time_min(until, resting ? waiter->not_before : waiter->until);
        }
    }
    return until;
}

static void resume_due(struct waiting *waiting) {
    mono_time now = clock_mono();
    const struct pollfd *pair = waiting->polled + POLLED_WAITERS;
    pthread_mutex_lock(&waiting->lock);
    for (struct waiter **link = &waiting->first; *link; pair += 2) {
        struct waiter *waiter = *link;
        waiter->client_left = pair[0].revents != 0;
        bool stream_due = waiter->client_left || pair[1].revents || now >= waiter->until;
        if (waiter->is_stream ? stream_due : waiter->woken) {
            resume(waiting, link);
        } else {
            link = &waiter->next;
        }
    }
    pthread_mutex_unlock(&waiting->lock);
}

void waiting_sleep(struct waiting *waiting, int fd, mono_time now, mono_time until) {
    size_t count = POLLED_WAITERS + 2 * waiting->count;
    if (count > waiting->capacity) {
        waiting->capacity = 2 * count;
        waiting->polled = memory_resize(waiting->polled, waiting->capacity, sizeof(*waiting->polled));
    }
    waiting->polled[0] = (struct pollfd){.fd = fd, .events = POLLIN};
    waiting->polled[POLLED_WAKE] = (struct pollfd){.fd = waiting->wake_fd, .events = POLLIN};
    struct timespec timeout = duration_to_timespec(time_min(until, list_waiters(waiting, now)) - now);
    ppoll(waiting->polled, count, &timeout, NULL);
    if (waiting->polled[POLLED_WAKE].revents) {
        eventfd_t wakes;
        eventfd_read(waiting->wake_fd, &wakes);
    }
    if (waiting->first) {
        resume_due(waiting);
    }
}

void waiting_resume_streams(struct waiting *waiting) {
    for (struct waiter **link = &waiting->first; *link;) {
        if ((*link)->is_stream) {
            resume(waiting, link);
        } else {
            link = &(*link)->next;
        }
    }
}
