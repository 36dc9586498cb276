// One request of a client: from its PDU to a job, and from the job's outcome to the reply.
#pragma once

#include "engine/engine.h"
#include "modbus/serve.h"

struct call {
    struct mbap header;
    struct query query;
    struct pdu reply;
    struct error refusal; // why a write was refused, which an exception cannot say; or ""
};

// The job that carries the request out; or NULL, and the reply is ready.
struct job *proxy_call_begin(struct call *call, const struct pdu *request, const struct proxy_config *config,
                             struct store *store, const char *client);
// Makes the reply, and destroys the job.
void proxy_call_end(struct call *call, struct job *job);
