#include "config/address.h"

#include "base/hash.h"

#include <arpa/inet.h>
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define DIGITS "0123456789"

enum {
    HOST_LIMIT = 253
};

static bool is_number(const char *text) {
    return *text && !text[strspn(text, DIGITS)];
}

static bool is_host_name(const char *text) {
    const char *end = text;
    while (isalnum((unsigned char)*end) || *end == '-' || *end == '_' || *end == '.') {
        end++;
    }
    return end > text && !*end && end - text <= HOST_LIMIT;
}

// With an optional zone, as in "fe80::1%eth0".
static bool is_ipv6(const char *text) {
    char address[INET6_ADDRSTRLEN];
    struct in6_addr bytes;
    size_t length = strcspn(text, "%");
    text_print(address, sizeof(address), "%.*s", (int)length, text);
    return length < sizeof(address) && inet_pton(AF_INET6, address, &bytes) == 1 &&
           (!text[length] || is_host_name(text + length + 1));
}

bool host_is_valid(const char *host) {
    struct in_addr bytes;
    // The resolver would take the 010 of 192.168.001.010 for octal, and reach another device.
    if (!host[strspn(host, DIGITS ".")]) {
        return inet_pton(AF_INET, host, &bytes) == 1;
    }
    return is_host_name(host) || is_ipv6(host);
}

// Cuts `text` into the parts that it has. Returns the mistake, or NULL.
static const char *endpoint_split(char *text, struct endpoint *endpoint) {
    char *colon = strrchr(text, ':'), *bracket = strchr(text, ']');
    if (strstr(text, "://")) {
        return "is no URL: write only HOST:PORT";
    }
    if (is_number(text) && endpoint->host) {
        endpoint->port = text;
        return NULL;
    }
    if (text[0] == '[' && bracket && (!bracket[1] || bracket + 1 == colon)) {
        colon = bracket[1] ? colon : NULL;
        *bracket = '\0';
        text++;
    } else if (colon != strchr(text, ':')) {
        return "needs brackets around an IPv6 address, and quotes around it all: \"[2001:db8::1]:502\"";
    }
    if (colon) {
        *colon = '\0';
        endpoint->port = colon + 1;
    }
    endpoint->host = text;
    return NULL;
}

static const char *endpoint_mistake(const struct endpoint *endpoint) {
    if (!host_is_valid(endpoint->host)) {
        return "must be HOST:PORT, with a host name or an IP address (without leading zeros)";
    }
    if (!endpoint->port) {
        return "needs a port: write HOST:PORT";
    }
    long port = is_number(endpoint->port) ? strtol(endpoint->port, NULL, 10) : 0;
    return port < 1 || port > UINT16_MAX ? "needs a port from 1 to 65535" : NULL;
}

// The message does not quote the text: a URL may hold a password.
bool endpoint_read(struct loading *loading, const struct node *node, const char *what,
                   struct endpoint *endpoint) {
    const char *text;
    if (!read_text(node, what, &text, loading->problems)) {
        return false;
    }
    struct endpoint parts = *endpoint;
    const char *mistake = endpoint_split(arena_text(loading->arena, text), &parts);
    mistake = mistake ? mistake : endpoint_mistake(&parts);
    if (mistake) {
        problems_add(loading->problems, node->at, "%s %s", what, mistake);
        return false;
    }
    parts.port += strspn(parts.port, "0");
    *endpoint = parts;
    return true;
}

bool endpoint_equal(const struct endpoint *a, const struct endpoint *b) {
    struct in6_addr first, second;
    if (strcmp(a->port, b->port) != 0) {
        return false;
    }
    if (inet_pton(AF_INET6, a->host, &first) == 1 && inet_pton(AF_INET6, b->host, &second) == 1) {
        return memcmp(&first, &second, sizeof(first)) == 0;
    }
    return strcasecmp(a->host, b->host) == 0;
}

uint64_t endpoint_hash(uint64_t hash, const struct endpoint *endpoint) {
    return hash_text(hash_text(hash, endpoint->host), endpoint->port);
}

static bool network_parse(char *text, struct network *network) {
    const char *address = strsep(&text, "/");
    network->family = strchr(address, ':') ? AF_INET6 : AF_INET;
    long bits = network->family == AF_INET6 ? 128 : 32;
    long prefix = !text ? bits : is_number(text) ? strtol(text, NULL, 10) : -1;
    if (prefix < 0 || prefix > bits || inet_pton(network->family, address, network->address) != 1) {
        return false;
    }
    network->prefix_length = (unsigned)prefix;
    for (long bit = prefix; bit < bits; bit++) {
        network->address[bit / 8] &= (uint8_t) ~(0x80U >> bit % 8);
    }
    return true;
}

bool network_read(struct loading *loading, const struct node *node, const char *what,
                  struct network *network) {
    const char *text;
    if (!read_text(node, what, &text, loading->problems)) {
        return false;
    }
    if (!network_parse(arena_text(&loading->scratch, text), network)) {
        problems_add(loading->problems, node->at,
                     "%s takes IP addresses and networks such as 192.0.2.0/24, not '%.60s'", what, text);
        return false;
    }
    return true;
}
