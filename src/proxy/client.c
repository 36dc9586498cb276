#include "proxy/client.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <unistd.h>

#define REQUEST_TIME (20 * SECOND) // for the first request, and for the rest of one that has begun
#define IDLE_TIME (10 * MINUTE)

void proxy_client_close(struct client *client) {
    if (client->fd >= 0) {
        close(client->fd);
        client->fd = -1;
    }
}

static void client_watch(struct client *client, int operation) {
    struct epoll_event event = {.events = EPOLLIN | EPOLLONESHOT, .data.ptr = client};
    if (epoll_ctl(client->service->epoll_fd, operation, client->fd, &event) != 0) {
        proxy_client_close(client);
    }
}

struct client *proxy_client_create(struct service *service, int fd, const struct peer *peer) {
    struct client *client = memory_alloc(1, sizeof(*client));
    client->service = service;
    client->fd = fd;
    client->peer = *peer;
    client->deadline = clock_mono() + REQUEST_TIME;
    client_watch(client, EPOLL_CTL_ADD);
    return client;
}

void proxy_client_destroy(struct client *client) {
    proxy_client_close(client);
    free(client);
}

// A client that has left so many replies unread that this one finds no room is dropped.
static void client_reply(struct client *client) {
    const struct call *call = &client->call;
    if (call->refusal.text[0]) {
        complaint_log(&client->service->refused_writes, "a write from %s failed: %s", client->peer.name,
                      call->refusal.text);
    }
    struct frame frame;
    mbap_wrap(&frame, call->header, &call->reply);
    if (send(client->fd, frame.bytes, frame.length, MSG_NOSIGNAL) != (ssize_t)frame.length) {
        proxy_client_close(client);
    }
    client->deadline = clock_mono() + IDLE_TIME;
}

// The pipe has room for every client at once, so this neither blocks nor fails.
static void client_job_done(struct job *job) {
    const struct client *client = job->context;
    int fd = client->service->done_fd;
    if (write(fd, &client, sizeof(client)) < 0) {
        abort();
    }
}

static void client_begin(struct client *client, const struct pdu *request) {
    struct service *service = client->service;
    size_t used = MBAP_SIZE + request->length;
    client->inbox.length -= used;
    memmove(client->inbox.bytes, client->inbox.bytes + used, client->inbox.length);
    client->has_asked = true;
    client->job =
        proxy_call_begin(&client->call, request, service->config, service->store, client->peer.name);
    if (!client->job) {
        client_reply(client);
        return;
    }
    client->job->done = client_job_done;
    client->job->context = client;
    engine_submit(service->engine, client->job);
}

// Serves what the inbox holds, until a job is under way or more must come.
static void client_proceed(struct client *client) {
    while (client->fd >= 0 && !client->job && !client->service->stopping) {
        struct pdu request;
        switch (mbap_unwrap(client->inbox.bytes, client->inbox.length, &client->call.header, &request)) {
        case MBAP_WHOLE:
            client_begin(client, &request);
            break;
        case MBAP_BROKEN:
            complaint_log(&client->service->broken_headers,
                          "dropped %s, whose request is not Modbus/TCP; RTU over TCP is not served",
                          client->peer.name);
            proxy_client_close(client);
            break;
        case MBAP_PARTIAL:
            if (client->inbox.length > 0) {
                client->deadline = time_min(client->deadline, clock_mono() + REQUEST_TIME);
            }
            client_watch(client, EPOLL_CTL_MOD);
            return;
        }
    }
}

void proxy_client_receive(struct client *client) {
    if (client->fd < 0) {
        return;
    }
    struct frame *inbox = &client->inbox;
    ssize_t length = recv(client->fd, inbox->bytes + inbox->length, FRAME_LIMIT - inbox->length, 0);
    if (length > 0) {
        inbox->length += (size_t)length;
    } else if (length == 0 || (errno != EAGAIN && errno != EINTR)) {
        proxy_client_close(client);
    }
    client_proceed(client);
}

void proxy_client_finish_job(struct client *client) {
    proxy_call_end(&client->call, client->job);
    client->job = NULL;
    client_reply(client);
    client_proceed(client);
}
