// Suspended connections, and the sleep of the HTTP thread until one of them or the library has work.
#pragma once

#include "base/clock.h"

#include <microhttpd.h>
#include <poll.h>
#include <pthread.h>

struct waiter {
    struct MHD_Connection *connection;

    // A stream is resumed by these, and when the server stops. Any other waiter only by waiting_wake().
    bool is_stream;
    int socket, fd;
    mono_time not_before; // `fd` is not looked at earlier
    mono_time until;
    bool client_left;

    bool woken;
    struct waiter *next;
};

struct waiting {
    pthread_mutex_t lock; // over each `woken`
    int wake_fd;
    struct waiter *first;
    size_t count;
    struct pollfd *polled;
    size_t capacity;
};

// False if no descriptor is left; release it all the same.
bool waiting_init(struct waiting *waiting);
void waiting_release(struct waiting *waiting);

void waiting_add(struct waiting *waiting, struct waiter *waiter);
// From any thread. With NULL it only ends the sleep.
void waiting_wake(struct waiting *waiting, struct waiter *waiter);
// Sleeps until `fd` is readable or a waiter is due, at most until `until`, and resumes those that are due.
void waiting_sleep(struct waiting *waiting, int fd, mono_time now, mono_time until);
void waiting_resume_streams(struct waiting *waiting);
