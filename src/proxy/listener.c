#include "proxy/listener.h"

#include <arpa/inet.h>
#include <netinet/tcp.h>
#include <string.h>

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
    setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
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
