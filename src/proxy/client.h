// One connection. Its requests are carried out one at a time, in order, so it holds at most one job.
#pragma once

#include "proxy/call.h"
#include "proxy/complaint.h"
#include "proxy/listener.h"

// What all clients share.
struct service {
    const struct proxy_config *config;
    struct store *store;
    struct engine *engine;
    int epoll_fd;
    int done_fd; // takes a client's pointer, from any thread, when its job is done
    bool stopping;
    struct complaint refused_writes, broken_headers;
};

struct client {
    struct service *service;
    int fd; // -1 once it is closed
    struct peer peer;
    struct job *job;    // while there is one, the connection is neither watched nor closed
    bool has_asked;     // has sent a whole request
    mono_time deadline; // for the next one
    struct frame inbox;
    struct call call;
};

// Takes `fd`. Events for it carry the client's pointer.
struct client *proxy_client_create(struct service *service, int fd, const struct peer *peer);
void proxy_client_destroy(struct client *client);
void proxy_client_close(struct client *client);
void proxy_client_receive(struct client *client);
// Its pointer has come through `done_fd`.
void proxy_client_finish_job(struct client *client);
