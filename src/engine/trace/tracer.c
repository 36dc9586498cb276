#include "engine/trace/tracer.h"

#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/queue.h>
#include <unistd.h>

enum {
    TRACE_LIMIT = 16,
    BACKLOG_LIMIT = 1024 * 1024 // bytes a trace
};

struct trace {
    struct tracer *tracer;
    char *bus;
    int fd;
    struct traced *first, **last;
    size_t backlog;
    uint64_t dropped; // since the last one in the queue
    LIST_ENTRY(trace) link;
};

struct tracer {
    struct engine *engine;
    pthread_mutex_t mutex; // for the list and the queues; never held for longer than a copy takes
    LIST_HEAD(, trace) traces;
    size_t count;
};

static size_t size_of(const struct tapped *tapped) {
    const struct profile *profile = tapped->device ? tapped->device->profile : NULL;
    return sizeof(struct traced) +
           (profile ? profile->cell_count * sizeof(uint16_t) + profile->point_count : 0);
}

static struct traced *traced_create(const struct tapped *tapped) {
    struct traced *traced = memory_alloc(1, sizeof(*traced));
    *traced = (struct traced){.time = tapped->time,
                              .exchange = *tapped->exchange,
                              .answer = *tapped->answer,
                              .masked = tapped->masked,
                              .sent_hidden = tapped->sent_hidden,
                              .received_hidden = tapped->received_hidden,
                              .size = size_of(tapped)};
    if (tapped->device) {
        traced->device = device_retain(tapped->device);
        image_init_copy(&traced->image, tapped->image);
    }
    return traced;
}

void traced_destroy(struct traced *traced) {
    image_release(&traced->image);
    device_release(traced->device);
    free(traced);
}

static void trace_add(struct trace *trace, const struct tapped *tapped) {
    if (trace->backlog + size_of(tapped) > BACKLOG_LIMIT) {
        trace->dropped++;
        return;
    }
    if (!trace->first) {
        eventfd_write(trace->fd, 1);
    }
    struct traced *traced = traced_create(tapped);
    traced->dropped = trace->dropped;
    trace->dropped = 0;
    trace->backlog += traced->size;
    *trace->last = traced;
    trace->last = &traced->next;
}

static void tracer_watch(const struct tapped *tapped, void *context) {
    struct tracer *tracer = context;
    pthread_mutex_lock(&tracer->mutex);
    for (struct trace *trace = LIST_FIRST(&tracer->traces); trace; trace = LIST_NEXT(trace, link)) {
        if (strcmp(trace->bus, tapped->bus) == 0) {
            trace_add(trace, tapped);
        }
    }
    pthread_mutex_unlock(&tracer->mutex);
}

struct traced *trace_next(struct trace *trace, uint64_t *dropped) {
    pthread_mutex_lock(&trace->tracer->mutex);
    struct traced *traced = trace->first;
    if (traced) {
        trace->first = traced->next;
        trace->last = trace->first ? trace->last : &trace->first;
        trace->backlog -= traced->size;
        *dropped = traced->dropped;
    } else {
        eventfd_t ignored;
        eventfd_read(trace->fd, &ignored);
        *dropped = trace->dropped;
        trace->dropped = 0;
    }
    pthread_mutex_unlock(&trace->tracer->mutex);
    return traced;
}

struct trace *trace_create(struct tracer *tracer, const char *bus, struct error *error) {
    if (tracer->count == TRACE_LIMIT) {
        error_set(error, "the limit of %d traces at once is reached; end one of them", TRACE_LIMIT);
        return NULL;
    }
    int fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    if (fd < 0) {
        error_set(error, "the daemon is out of descriptors; raise its limit of files");
        return NULL;
    }
    struct trace *trace = memory_alloc(1, sizeof(*trace));
    *trace = (struct trace){.tracer = tracer, .bus = text_copy(bus), .fd = fd, .last = &trace->first};
    pthread_mutex_lock(&tracer->mutex);
    LIST_INSERT_HEAD(&tracer->traces, trace, link);
    pthread_mutex_unlock(&tracer->mutex);
    if (tracer->count++ == 0) {
        engine_set_tap(tracer->engine, tracer_watch, tracer);
    }
    return trace;
}

void trace_destroy(struct trace *trace) {
    struct tracer *tracer = trace->tracer;
    if (--tracer->count == 0) {
        engine_set_tap(tracer->engine, NULL, NULL);
    }
    pthread_mutex_lock(&tracer->mutex);
    LIST_REMOVE(trace, link);
    pthread_mutex_unlock(&tracer->mutex);
    uint64_t dropped;
    for (struct traced *unread; (unread = trace_next(trace, &dropped));) {
        traced_destroy(unread);
    }
    close(trace->fd);
    free(trace->bus);
    free(trace);
}

int trace_fd(const struct trace *trace) {
    return trace->fd;
}

struct tracer *tracer_create(struct engine *engine) {
    struct tracer *tracer = memory_alloc(1, sizeof(*tracer));
    tracer->engine = engine;
    pthread_mutex_init(&tracer->mutex, NULL);
    return tracer;
}

void tracer_destroy(struct tracer *tracer) {
    pthread_mutex_destroy(&tracer->mutex);
    free(tracer);
}
