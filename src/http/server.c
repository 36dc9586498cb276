// The server runs libmicrohttpd from a loop of its own, so that one thread serves the sockets, the change
// feeds and the finished jobs, and the routes need no locks.
#include "http/server.h"

#include "base/listen.h"
#include "http/intake.h"
#include "http/listener.h"
#include "http/token.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define TICK SECOND
// How long a stopping server lets its clients take their last answers.
#define FAREWELL_TIME (2 * SECOND)
enum {
    STUCK_SECONDS = 10
};

struct http_server {
    struct config *config;
    struct intake intake;
    struct MHD_Daemon *daemon;
    int epoll_fd;
    pthread_t thread;
    bool has_thread;
    mono_time next_tick;
    atomic_uint ticked_at; // in seconds
};

static unsigned seconds_of(mono_time time) {
    return (unsigned)(time / SECOND);
}

static void server_turn(struct http_server *server) {
    struct intake *intake = &server->intake;
    mono_time now = clock_mono(), until = server->next_tick;
    MHD_UNSIGNED_LONG_LONG milliseconds;
    if (MHD_get_timeout(server->daemon, &milliseconds) == MHD_YES && milliseconds < TICK / MILLISECOND) {
        until = time_min(until, now + (duration)milliseconds * MILLISECOND);
    }
    waiting_sleep(&intake->service.waiting, server->epoll_fd, now, until);
    intake->now = clock_mono();
    MHD_run(server->daemon);
    if (intake->now >= server->next_tick) {
        clients_expire(&intake->clients, intake->now);
        server->next_tick = intake->now + TICK;
        server->ticked_at = seconds_of(intake->now);
    }
}

// The library aborts if it is stopped while a connection is suspended.
static void server_drain(struct http_server *server) {
    struct intake *intake = &server->intake;
    struct waiting *waiting = &intake->service.waiting;
    mono_time deadline = clock_mono() + FAREWELL_TIME;
    waiting_resume_streams(waiting);
    while (waiting->count > 0 || (clients_are_owed_answers(&intake->clients) && intake->now < deadline)) {
        bool jobs_remain = waiting->count > 0;
        server_turn(server);
        if (jobs_remain) {
            deadline = intake->now + FAREWELL_TIME;
        }
    }
}

static void *server_run(void *context) {
    struct http_server *server = context;
    pthread_setname_np(pthread_self(), "http");
    while (!server->intake.service.stopping) {
        server_turn(server);
    }
    // Those who connect from now on wait in a passed socket's queue for the next server.
    int listen_fd = MHD_quiesce_daemon(server->daemon);
    if (listen_fd >= 0) {
        close(listen_fd);
    }
    server_drain(server);
    return NULL;
}

static bool server_start(struct http_server *server, int passed_fd, struct error *error) {
    struct intake *intake = &server->intake;
    if (!waiting_init(&intake->service.waiting)) {
        return error_set(error, "cannot start the HTTP server: %s", strerror(errno));
    }
    intake->guard.token = token_obtain(intake->guard.config, error);
    if (!intake->guard.token) {
        return false;
    }
    const struct endpoint *address = &intake->guard.config->listen;
    int fd = passed_fd < 0 ? listen_on(address->host, address->port, "http.listen", error)
                           : http_listener_adopt(passed_fd, error);
    if (fd < 0) {
        return false;
    }
    intake->guard.loopback = http_listener_is_loopback(fd);
    server->daemon = intake_start(intake, fd, error);
    if (!server->daemon) {
        return false;
    }
    server->epoll_fd = MHD_get_daemon_info(server->daemon, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd;
    server->ticked_at = seconds_of(clock_mono());
    int failure = pthread_create(&server->thread, NULL, server_run, server);
    server->has_thread = failure == 0;
    return server->has_thread || error_set(error, "cannot start the HTTP thread: %s", strerror(failure));
}

struct http_server *http_server_create(struct config *config, int listen_fd, struct store *store,
                                       struct engine *engine, struct history *history, struct error *error) {
    struct http_server *server = memory_alloc(1, sizeof(*server));
    server->config = config_retain(config);
    server->intake.guard.config = &config->http;
    server->intake.service.store = store;
    server->intake.service.engine = engine;
    server->intake.service.history = history;
    server->intake.service.scans = scans_create(engine);
    server->intake.service.tracer = tracer_create(engine);
    if (!server_start(server, listen_fd, error)) {
        http_server_destroy(server);
        return NULL;
    }
    return server;
}

void http_server_destroy(struct http_server *server) {
    if (!server) {
        return;
    }
    struct service *service = &server->intake.service;
    if (server->has_thread) {
        service->stopping = true;
        waiting_wake(&service->waiting, NULL);
        pthread_join(server->thread, NULL);
    }
    if (server->daemon) {
        MHD_stop_daemon(server->daemon);
    }
    scans_destroy(service->scans);
    tracer_destroy(service->tracer);
    waiting_release(&service->waiting);
    free(server->intake.guard.token);
    config_release(server->config);
    free(server);
}

bool http_server_is_progressing(struct http_server *server) {
    unsigned ticked_at = server->ticked_at;
    return seconds_of(clock_mono()) - ticked_at < STUCK_SECONDS;
}
