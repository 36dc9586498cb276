// One HTTP request and its answer. All but call_wake() is for the HTTP thread, where nothing may block.
#pragma once

#include "engine/engine.h"
#include "engine/scan/scan.h"
#include "engine/trace/tracer.h"
#include "history/history.h"
#include "http/waiting.h"

#define MEDIA_JSON "application/json"
enum {
    CALL_NAME_LIMIT = 2
};

// What all calls share.
struct service {
    struct store *store;
    struct engine *engine;
    struct history *history;
    struct scans *scans;
    struct tracer *tracer;
    struct waiting waiting;
    atomic_bool stopping;
};

struct call {
    struct service *service;
    struct MHD_Connection *connection;
    int socket;
    const char *method, *path;
    const char *names[CALL_NAME_LIMIT]; // what the stars of the route matched
    struct buffer body;

    // The route's own. `release`, if set, is given `context` when the call ends, however it ends.
    void *context;
    void (*release)(void *context);

    char *names_text;
    const char *cors_origin; // that may read the answer; or NULL
    struct buffer headers;   // name and value in turn, each with its NUL
    size_t received;         // of the body, also what was over the limit and dropped
    void (*resume)(struct call *call);
    struct waiter waiter;
    bool answered, streams;
};

void call_release(struct call *call);

// NULL if the request has none.
const char *call_header(const struct call *call, const char *name);
// NULL if the request has none; "" for a parameter without a value.
const char *call_parameter(const struct call *call, const char *name);
bool call_has_parameters(const struct call *call);
// "http 127.0.0.1", for the log.
void call_describe_client(const struct call *call, char *out, size_t size);

// For the answer that follows.
void call_add_header(struct call *call, const char *name, const char *value);
// These take the body and leave the buffer empty.
void call_answer(struct call *call, unsigned status, const char *media_type, struct buffer *body);
void call_answer_json(struct call *call, struct buffer *json);
// Takes the response. `media_type` is NULL if there is no body.
void call_answer_with(struct call *call, unsigned status, const char *media_type,
                      struct MHD_Response *response);

// Puts the call aside while another thread works for it. That thread must call call_wake() exactly once and
// within a bounded time, as the call stays alive and the server does not stop until then. `resume` then runs
// on the HTTP thread, unless the client has left, and answers or suspends again.
void call_suspend(struct call *call, void (*resume)(struct call *call));
void call_wake(struct call *call);
