#include "proxy/listener.h"

#include <arpa/inet.h>
#include <errno.h>
#include <netdb.h>
#include <netinet/tcp.h>
#include <string.h>
#include <unistd.h>

static void socket_set(int fd, int level, int option, int value) {
    setsockopt(fd, level, option, &value, sizeof(value));
}

// A socket, or -1 with errno.
static int address_listen(const struct addrinfo *address) {
    int fd = socket(address->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (fd < 0) {
        return -1;
    }
    socket_set(fd, SOL_SOCKET, SO_REUSEADDR, 1);
    if (address->ai_family == AF_INET6) {
        socket_set(fd, IPPROTO_IPV6, IPV6_V6ONLY, 0);
    }
    if (bind(fd, address->ai_addr, address->ai_addrlen) != 0 || listen(fd, SOMAXCONN) != 0) {
        int cause = errno;
        close(fd);
        errno = cause;
        return -1;
    }
    return fd;
}

static const char *advice_on(int cause) {
    switch (cause) {
    case EADDRINUSE:
        return "stop the program that has the port, or choose another";
    case EACCES:
        return "choose a port from 1024 on, or grant the service CAP_NET_BIND_SERVICE";
    default:
        return "give an address of this host";
    }
}

int proxy_listener_open(const struct endpoint *endpoint, struct error *error) {
    const struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_PASSIVE};
    struct addrinfo *addresses;
    int status = getaddrinfo(endpoint->host, endpoint->port, &hints, &addresses);
    if (status != 0) {
        error_set(error,
                  "modbus_server.listen: the name %s does not resolve (%s); give an address of this host",
                  endpoint->host, gai_strerror(status));
        return -1;
    }
    int fd = -1;
    int cause = 0;
    for (const struct addrinfo *next = addresses; next && fd < 0 && cause != EADDRINUSE;
         next = next->ai_next) {
        fd = address_listen(next);
        cause = errno;
    }
    freeaddrinfo(addresses);
    if (fd < 0) {
        error_set(error, "modbus_server.listen: cannot listen on %s port %s: %s; %s", endpoint->host,
                  endpoint->port, strerror(cause), advice_on(cause));
    }
    return fd;
}

int proxy_listener_accept(int listener, struct peer *peer) {
    union {
        struct sockaddr_in6 v6;
        struct sockaddr_in v4;
        struct sockaddr any;
    } address = {0};
    socklen_t size = sizeof(address);
    int fd = accept4(listener, &address.any, &size, SOCK_NONBLOCK | SOCK_CLOEXEC);
    if (fd < 0) {
        return -1;
    }
    socket_set(fd, IPPROTO_TCP, TCP_NODELAY, 1);
    *peer = (struct peer){.family = AF_INET};
    if (address.any.sa_family == AF_INET) {
        memcpy(peer->address, &address.v4.sin_addr, 4);
    } else if (IN6_IS_ADDR_V4MAPPED(&address.v6.sin6_addr)) {
        memcpy(peer->address, address.v6.sin6_addr.s6_addr + 12, 4);
    } else {
        peer->family = AF_INET6;
        memcpy(peer->address, &address.v6.sin6_addr, 16);
    }
    inet_ntop(peer->family, peer->address, peer->name, sizeof(peer->name));
    return fd;
}

static bool network_holds(const struct network *network, const struct peer *peer) {
    size_t bytes = network->prefix_length / 8;
    unsigned bits = network->prefix_length % 8;
    return network->family == peer->family && memcmp(network->address, peer->address, bytes) == 0 &&
           (bits == 0 || (network->address[bytes] ^ peer->address[bytes]) >> (8 - bits) == 0);
}

bool peer_is_allowed(const struct peer *peer, const struct proxy_config *config) {
    for (size_t i = 0; i < config->allow_count; i++) {
        if (network_holds(&config->allow[i], peer)) {
            return true;
        }
    }
    return false;
}
