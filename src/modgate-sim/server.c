#include "modgate-sim/server.h"

#include "modgate-sim/peer.h"

#include <errno.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    PEER_LIMIT = 1000,
    // A wait that runs out proves that no request had come by then, which bounds the time of the next.
    WATCH_MILLISECONDS = 50
};

enum {
    WAIT_STOP,
    WAIT_LISTENER,
    WAIT_PEERS
};

struct server {
    struct bus *bus;
    const struct port *port;
    struct peer peers[PEER_LIMIT];
    size_t peer_count;
    struct pollfd waits[WAIT_PEERS + PEER_LIMIT];
};

static void peer_add(struct server *server, int descriptor) {
    server->peers[server->peer_count] = (struct peer){.descriptor = descriptor, .heard_at = clock_mono()};
    server->waits[WAIT_PEERS + server->peer_count++] = (struct pollfd){.fd = descriptor, .events = POLLIN};
}

static void peer_drop(struct server *server, size_t index) {
    close(server->peers[index].descriptor);
    server->peers[index] = server->peers[--server->peer_count];
    server->waits[WAIT_PEERS + index] = server->waits[WAIT_PEERS + server->peer_count];
}

static void peer_drop_quietest(struct server *server) {
    size_t quietest = 0;
    for (size_t i = 1; i < server->peer_count; i++) {
        quietest = server->peers[i].heard_at < server->peers[quietest].heard_at ? i : quietest;
    }
    peer_drop(server, quietest);
}

static void server_accept(struct server *server) {
    int descriptor = accept4(server->port->descriptor, NULL, NULL, SOCK_NONBLOCK);
    bool is_full = descriptor < 0 ? errno == EMFILE || errno == ENFILE : server->peer_count == PEER_LIMIT;
    if (is_full && server->peer_count) {
        peer_drop_quietest(server);
    }
    if (descriptor >= 0) {
        setsockopt(descriptor, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
        peer_add(server, descriptor);
    }
}

static void server_serve(struct server *server, mono_time earliest) {
    for (size_t i = server->peer_count; i-- > 0;) {
        if (server->waits[WAIT_PEERS + i].revents &&
            !peer_serve(&server->peers[i], server->bus, server->port, earliest) &&
            server->port->kind != PORT_PTY) {
            peer_drop(server, i);
        }
    }
    if (server->waits[WAIT_LISTENER].revents) {
        server_accept(server);
    }
}

void server_run(struct bus *bus, const struct port *port, int stop) {
    struct server *server = memory_alloc(1, sizeof(*server));
    bool is_pty = port->kind == PORT_PTY;
    server->bus = bus;
    server->port = port;
    server->waits[WAIT_STOP] = (struct pollfd){.fd = stop, .events = POLLIN};
    server->waits[WAIT_LISTENER] = (struct pollfd){.fd = is_pty ? -1 : port->descriptor, .events = POLLIN};
    if (is_pty) {
        peer_add(server, port->descriptor);
    }
    int patience = bus_times_requests(bus) ? WATCH_MILLISECONDS : -1;
    mono_time silent_until = bus->units[0]->started_at;
    while (!server->waits[WAIT_STOP].revents) {
        mono_time start = clock_mono();
        int ready = poll(server->waits, WAIT_PEERS + server->peer_count, patience);
        if (ready == 0) {
            silent_until = start + patience * MILLISECOND;
        } else if (ready > 0) {
            server_serve(server, time_max(silent_until, is_pty ? bus->replied_at : 0));
        }
    }
    while (!is_pty && server->peer_count) {
        peer_drop(server, 0);
    }
    free(server);
}
