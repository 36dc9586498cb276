// The listening socket, and who may come through it.
#pragma once

#include "config/config.h"

#include <netinet/in.h>

// A client's address. One that IPv6 has mapped from IPv4 is IPv4 again.
struct peer {
    sa_family_t family;
    uint8_t address[16];
    char name[INET6_ADDRSTRLEN];
};

// A socket that does not block, or -1 with errno.
int proxy_listener_accept(int listener, struct peer *peer);
bool peer_is_allowed(const struct peer *peer, const struct proxy_config *config);
