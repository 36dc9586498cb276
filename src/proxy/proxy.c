#include "proxy/proxy.h"

#include "base/listen.h"
#include "proxy/client.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <unistd.h>

enum {
    CLIENT_LIMIT = 64,
    TICK_MS = 1000 // how often deadlines are looked at
};

struct proxy {
    struct config *config;
    struct service service;
    int listener;
    int done_fd;               // the end of the pipe that is read; NULL comes through it to stop the thread
    mono_time listen_again_at; // or NEVER while it listens
    struct client *clients[CLIENT_LIMIT];
    size_t client_count;
    struct complaint strangers, crowding;
    pthread_t thread;
    bool running;
};

static bool proxy_watch(struct proxy *proxy, int operation, int *fd, uint32_t events) {
    struct epoll_event event = {.events = events, .data.ptr = fd};
    return epoll_ctl(proxy->service.epoll_fd, operation, *fd, &event) == 0;
}

static void proxy_remove(struct proxy *proxy, size_t index) {
    proxy_client_destroy(proxy->clients[index]);
    proxy->clients[index] = proxy->clients[--proxy->client_count];
}

static void proxy_sweep(struct proxy *proxy) {
    mono_time now = clock_mono();
    for (size_t i = proxy->client_count; i-- > 0;) {
        const struct client *client = proxy->clients[i];
        if (!client->job && (client->fd < 0 || now > client->deadline || proxy->service.stopping)) {
            proxy_remove(proxy, i);
        }
    }
    if (now >= proxy->listen_again_at && proxy_watch(proxy, EPOLL_CTL_MOD, &proxy->listener, EPOLLIN)) {
        proxy->listen_again_at = NEVER;
    }
}

static bool client_goes_before(const struct client *a, const struct client *b) {
    return a->has_asked != b->has_asked ? b->has_asked : a->deadline < b->deadline;
}

// Masters that restart leave dead connections behind, so the longest unused one gives way.
static bool proxy_make_room(struct proxy *proxy) {
    size_t chosen = CLIENT_LIMIT;
    for (size_t i = 0; i < proxy->client_count; i++) {
        const struct client *client = proxy->clients[i];
        if (!client->job && (chosen == CLIENT_LIMIT || client_goes_before(client, proxy->clients[chosen]))) {
            chosen = i;
        }
    }
    if (chosen == CLIENT_LIMIT) {
        complaint_log(&proxy->crowding, "refused a client: the limit is %d, and all are busy", CLIENT_LIMIT);
        return false;
    }
    complaint_log(&proxy->crowding, "dropped an idle connection of %s: the limit is %d clients",
                  proxy->clients[chosen]->peer.name, CLIENT_LIMIT);
    proxy_remove(proxy, chosen);
    return true;
}

static void proxy_pause_listening(struct proxy *proxy, mono_time until) {
    proxy_watch(proxy, EPOLL_CTL_MOD, &proxy->listener, 0);
    proxy->listen_again_at = until;
}

static void proxy_accept(struct proxy *proxy) {
    struct peer peer;
    int fd = proxy_listener_accept(proxy->listener, &peer);
    if (fd < 0) {
        if (errno == EMFILE || errno == ENFILE || errno == ENOBUFS || errno == ENOMEM) {
            complaint_log(&proxy->crowding, "cannot take a client: %s", strerror(errno));
            proxy_pause_listening(proxy, clock_mono() + SECOND);
        }
    } else if (!peer_is_allowed(&peer, proxy->service.config)) {
        complaint_log(&proxy->strangers, "refused %s; to let it in, add its network to `allow`", peer.name);
        close(fd);
    } else if (proxy->client_count < CLIENT_LIMIT || proxy_make_room(proxy)) {
        proxy->clients[proxy->client_count++] = proxy_client_create(&proxy->service, fd, &peer);
    } else {
        close(fd);
    }
}

static void proxy_finish_jobs(struct proxy *proxy) {
    struct client *done[CLIENT_LIMIT + 1];
    ssize_t size = read(proxy->done_fd, done, sizeof(done));
    for (ssize_t i = 0; i < size / (ssize_t)sizeof(done[0]); i++) {
        if (done[i]) {
            proxy_client_finish_job(done[i]);
        } else {
            proxy->service.stopping = true;
            proxy_pause_listening(proxy, NEVER);
        }
    }
}

// Clients are removed only after the events that point to them have been handled.
static void proxy_turn(struct proxy *proxy) {
    struct epoll_event events[CLIENT_LIMIT];
    bool ticking = proxy->client_count > 0 || proxy->listen_again_at != NEVER;
    int count = epoll_wait(proxy->service.epoll_fd, events, CLIENT_LIMIT, ticking ? TICK_MS : -1);
    bool knocked = false;
    for (int i = 0; i < count; i++) {
        void *source = events[i].data.ptr;
        if (source == &proxy->listener) {
            knocked = true;
        } else if (source == &proxy->done_fd) {
            proxy_finish_jobs(proxy);
        } else {
            proxy_client_receive(source);
        }
    }
    proxy_sweep(proxy);
    if (knocked && !proxy->service.stopping) {
        proxy_accept(proxy);
    }
}

static void *proxy_run(void *argument) {
    struct proxy *proxy = argument;
    pthread_setname_np(pthread_self(), "modbus-server");
    while (!proxy->service.stopping || proxy->client_count > 0) {
        proxy_turn(proxy);
    }
    return NULL;
}

// 0 or an errno value.
static int proxy_start(struct proxy *proxy) {
    int pipe_fds[2];
    if (pipe2(pipe_fds, O_CLOEXEC | O_NONBLOCK) != 0) {
        return errno;
    }
    proxy->done_fd = pipe_fds[0];
    proxy->service.done_fd = pipe_fds[1];
    proxy->service.epoll_fd = epoll_create1(EPOLL_CLOEXEC);
    if (proxy->service.epoll_fd < 0 || !proxy_watch(proxy, EPOLL_CTL_ADD, &proxy->listener, EPOLLIN) ||
        !proxy_watch(proxy, EPOLL_CTL_ADD, &proxy->done_fd, EPOLLIN)) {
        return errno;
    }
    return pthread_create(&proxy->thread, NULL, proxy_run, proxy);
}

struct proxy *proxy_create(struct config *config, struct store *store, struct engine *engine,
                           struct error *error) {
    struct proxy *proxy = memory_alloc(1, sizeof(*proxy));
    proxy->config = config_retain(config);
    proxy->service = (struct service){
        .config = config->proxy, .store = store, .engine = engine, .epoll_fd = -1, .done_fd = -1};
    proxy->done_fd = -1;
    proxy->listen_again_at = NEVER;
    proxy->listener =
        listen_on(config->proxy->listen.host, config->proxy->listen.port, "modbus_server.listen", error);
    if (proxy->listener >= 0) {
        int failure = proxy_start(proxy);
        proxy->running = !failure || error_set(error, "cannot start modbus_server: %s", strerror(failure));
    }
    if (!proxy->running) {
        proxy_destroy(proxy);
        return NULL;
    }
    return proxy;
}

void proxy_destroy(struct proxy *proxy) {
    if (!proxy) {
        return;
    }
    const struct client *stop = NULL;
    if (proxy->running && write(proxy->service.done_fd, &stop, sizeof(stop)) > 0) {
        pthread_join(proxy->thread, NULL);
    }
    const int fds[] = {proxy->listener, proxy->done_fd, proxy->service.done_fd, proxy->service.epoll_fd};
    for (size_t i = 0; i < LENGTH(fds); i++) {
        if (fds[i] >= 0) {
            close(fds[i]);
        }
    }
    config_release(proxy->config);
    free(proxy);
}
