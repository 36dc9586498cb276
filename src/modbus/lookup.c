#include "modbus/lookup.h"

#include "base/memory.h"

#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

struct lookup {
    atomic_int references; // the caller's and the thread's
    atomic_bool done;
    int fd;
    char *host, *port;
    int status;
    struct addrinfo *addresses;
};

static bool lookup_resolve(struct lookup *lookup, int flags) {
    const struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = flags};
    lookup->status = getaddrinfo(lookup->host, lookup->port, &hints, &lookup->addresses);
    return lookup->status == 0;
}

static void *lookup_run(void *argument) {
    struct lookup *lookup = argument;
    lookup_resolve(lookup, 0);
    lookup->done = true;
    eventfd_write(lookup->fd, 1);
    lookup_destroy(lookup);
    return NULL;
}

// 0 or an errno value.
static int lookup_start(struct lookup *lookup) {
    lookup->fd = eventfd(0, EFD_CLOEXEC);
    if (lookup->fd < 0) {
        return errno;
    }
    pthread_t thread;
    lookup->references++;
    int failure = pthread_create(&thread, NULL, lookup_run, lookup);
    if (failure) {
        lookup->references--;
        return failure;
    }
    pthread_detach(thread);
    return 0;
}

struct lookup *lookup_create(const char *host, const char *port) {
    struct lookup *lookup = memory_alloc(1, sizeof(*lookup));
    lookup->references = 1;
    lookup->fd = -1;
    lookup->host = text_copy(host);
    lookup->port = text_copy(port);
    lookup->done = lookup_resolve(lookup, AI_NUMERICHOST);
    int failure = lookup->done ? 0 : lookup_start(lookup);
    if (failure) {
        lookup_destroy(lookup);
        errno = failure;
        return NULL;
    }
    return lookup;
}

void lookup_destroy(struct lookup *lookup) {
    if (!lookup || --lookup->references > 0) {
        return;
    }
    if (lookup->status == 0) {
        freeaddrinfo(lookup->addresses);
    }
    if (lookup->fd >= 0) {
        close(lookup->fd);
    }
    free(lookup->host);
    free(lookup->port);
    free(lookup);
}

bool lookup_is_done(const struct lookup *lookup) {
    return lookup->done;
}

int lookup_fd(const struct lookup *lookup) {
    return lookup->fd;
}

const struct addrinfo *lookup_addresses(const struct lookup *lookup, const char **cause) {
    *cause = gai_strerror(lookup->status);
    return lookup->status == 0 ? lookup->addresses : NULL;
}
