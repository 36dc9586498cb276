// Hosts, ports and networks. Nothing here looks a name up.
#pragma once

#include "config/loading.h"

// "HOST:PORT" or "[IPV6]:PORT". A part that `*endpoint` already has is a default, and may be left out.
bool endpoint_read(struct loading *loading, const struct node *node, const char *what,
                   struct endpoint *endpoint);
bool endpoint_equal(const struct endpoint *a, const struct endpoint *b);
uint64_t endpoint_hash(uint64_t hash, const struct endpoint *endpoint);
// Whether the text is a host's name or address, without brackets or port.
bool host_is_valid(const char *host);
// "192.0.2.0/24", "2001:db8::/32" or one address.
bool network_read(struct loading *loading, const struct node *node, const char *what,
                  struct network *network);
