// Hands the exchanges of a bus to those who watch it. A worker only copies them; all else is the reader's
// work. These functions are for one thread.
#pragma once

#include "engine/engine.h"

struct tracer;
struct trace;

// A copy of what the tap was shown.
struct traced {
    wall_time time;
    struct device *device; // or NULL
    struct image image;    // with a device
    struct exchange exchange;
    struct answer answer;
    bool masked;
    size_t sent_hidden, received_hidden;

    // The tracer's.
    uint64_t dropped;
    size_t size;
    struct traced *next;
};

// It uses the engine's tap, and only while there is a trace.
struct tracer *tracer_create(struct engine *engine);
// All its traces must have been destroyed.
void tracer_destroy(struct tracer *tracer);

struct trace *trace_create(struct tracer *tracer, const char *bus, struct error *error);
void trace_destroy(struct trace *trace);
// Readable when there may be more.
int trace_fd(const struct trace *trace);
// The oldest exchange, or NULL; release it with traced_destroy(). `dropped` is set to the number before it
// for which there was no room.
struct traced *trace_next(struct trace *trace, uint64_t *dropped);
void traced_destroy(struct traced *traced);
