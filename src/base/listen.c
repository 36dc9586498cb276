#include "base/listen.h"

#include <errno.h>
#include <netdb.h>
#include <netinet/in.h>
#include <string.h>
#include <unistd.h>

// A socket, or -1 with errno.
static int listen_at(const struct addrinfo *address) {
    int fd = socket(address->ai_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (fd < 0) {
        return -1;
    }
    setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int));
    if (address->ai_family == AF_INET6) {
        setsockopt(fd, IPPROTO_IPV6, IPV6_V6ONLY, &(int){0}, sizeof(int));
    }
    if (bind(fd, address->ai_addr, address->ai_addrlen) != 0 || listen(fd, SOMAXCONN) != 0) {
        int cause = errno;
        close(fd);
        errno = cause;
        return -1;
    }
    return fd;
}

static const char *what_is_needed(int cause) {
    switch (cause) {
    case EADDRINUSE:
        return "another port, or stop the program that has this one";
    case EACCES:
        return "a port above 1023";
    default:
        return "an address of this host";
    }
}

int listen_on(const char *host, const char *port, const char *setting, struct error *error) {
    struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_PASSIVE}, *addresses = NULL;
    int failure = getaddrinfo(host, port, &hints, &addresses);
    if (failure) {
        error_set(error, "the name %s does not resolve (%s); give %s an address of this host", host,
                  gai_strerror(failure), setting);
        return -1;
    }
    int fd = -1, cause = 0;
    for (const struct addrinfo *next = addresses; next && fd < 0 && cause != EADDRINUSE;
         next = next->ai_next) {
        fd = listen_at(next);
        cause = errno;
    }
    freeaddrinfo(addresses);
    if (fd < 0) {
        error_set(error, "cannot listen on %s port %s: %s; give %s %s", host, port, strerror(cause), setting,
                  what_is_needed(cause));
    }
    return fd;
}
