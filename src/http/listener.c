#include "http/listener.h"

#include <errno.h>
#include <fcntl.h>
#include <netdb.h>
#include <netinet/in.h>
#include <string.h>
#include <unistd.h>

static int listen_at(const struct addrinfo *address) {
    int fd = socket(address->ai_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (fd < 0) {
        return -1;
    }
    int on = 1;
    setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &on, sizeof(on));
    if (bind(fd, address->ai_addr, address->ai_addrlen) != 0 || listen(fd, SOMAXCONN) != 0) {
        int cause = errno;
        close(fd);
        errno = cause;
        return -1;
    }
    return fd;
}

static const char *advice_for(int cause) {
    switch (cause) {
    case EADDRINUSE:
        return "stop the program that has the port, or change http.listen";
    case EACCES:
        return "give http.listen a port above 1023, or use the socket unit";
    default:
        return "give http.listen an address of this host";
    }
}

int http_listener_open(const struct endpoint *endpoint, struct error *error) {
    struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_PASSIVE}, *addresses;
    int failure = getaddrinfo(endpoint->host, endpoint->port, &hints, &addresses);
    if (failure) {
        error_set(error, "http.listen: cannot resolve %s: %s", endpoint->host, gai_strerror(failure));
        return -1;
    }
    int fd = -1, cause = 0;
    for (struct addrinfo *address = addresses; address && fd < 0 && cause != EADDRINUSE;
         address = address->ai_next) {
        fd = listen_at(address);
        cause = errno;
    }
    freeaddrinfo(addresses);
    if (fd < 0) {
        error_set(error, "cannot listen on %s port %s: %s; %s", endpoint->host, endpoint->port,
                  strerror(cause), advice_for(cause));
    }
    return fd;
}

int http_listener_adopt(int fd, struct error *error) {
    int listens = 0;
    socklen_t length = sizeof(listens);
    if (getsockopt(fd, SOL_SOCKET, SO_ACCEPTCONN, &listens, &length) != 0 || !listens) {
        error_set(error, "the passed socket does not listen; its unit needs ListenStream= and Accept=no");
        return -1;
    }
    int copy = fcntl(fd, F_DUPFD_CLOEXEC, 0);
    if (copy < 0) {
        error_set(error, "cannot take the passed socket: %s", strerror(errno));
        return -1;
    }
    fcntl(copy, F_SETFL, fcntl(copy, F_GETFL) | O_NONBLOCK);
    return copy;
}

bool http_listener_is_loopback(int fd) {
    union {
        struct sockaddr any;
        struct sockaddr_in v4;
        struct sockaddr_in6 v6;
    } address = {0};
    socklen_t length = sizeof(address);
    if (getsockname(fd, &address.any, &length) != 0) {
        return false;
    }
    if (address.any.sa_family == AF_INET) {
        return ntohl(address.v4.sin_addr.s_addr) >> 24 == IN_LOOPBACKNET;
    }
    const struct in6_addr *v6 = &address.v6.sin6_addr;
    return address.any.sa_family == AF_INET6 &&
           (IN6_IS_ADDR_LOOPBACK(v6) || (IN6_IS_ADDR_V4MAPPED(v6) && v6->s6_addr[12] == IN_LOOPBACKNET));
}
