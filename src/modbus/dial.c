#include "modbus/dial.h"

#include "modbus/lookup.h"
#include "modbus/wait.h"

#include <errno.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

#define LOOKUP_TIME (3 * SECOND)
#define ADDRESS_TIME (2 * SECOND) // enough for a lost SYN, which is repeated after a second
#define CONNECT_TIME (6 * SECOND) // for all addresses together

static const struct addrinfo *dialer_resolve(struct dialer *dialer, struct error *error) {
    if (!dialer->lookup) {
        dialer->lookup = lookup_create(dialer->host, dialer->port);
    }
    if (!dialer->lookup) {
        error_set(error, "cannot look up the name %s: %s", dialer->host, strerror(errno));
        return NULL;
    }
    if (!lookup_is_done(dialer->lookup)) {
        wait_until(lookup_fd(dialer->lookup), POLLIN, dialer->cancel_fd, clock_mono() + LOOKUP_TIME);
    }
    const char *cause = "the name server is slow to answer";
    const struct addrinfo *addresses = NULL;
    if (lookup_is_done(dialer->lookup)) {
        addresses = lookup_addresses(dialer->lookup, &cause);
        if (!addresses) {
            dialer_release(dialer);
        }
    }
    if (!addresses) {
        error_set(error,
                  "the name %s does not resolve (%s); check its spelling and DNS, or give an IP address",
                  dialer->host, cause);
    }
    return addresses;
}

// 0 or an errno value.
static int socket_connect(int fd, const struct addrinfo *address, int cancel_fd, mono_time until) {
    if (connect(fd, address->ai_addr, address->ai_addrlen) != 0 && errno != EINPROGRESS) {
        return errno;
    }
    struct readiness readiness = wait_until(fd, POLLOUT, cancel_fd, until);
    if (!readiness.ready) {
        return readiness.woken ? ECANCELED : ETIMEDOUT;
    }
    int failure;
    socklen_t size = sizeof(failure);
    return getsockopt(fd, SOL_SOCKET, SO_ERROR, &failure, &size) == 0 ? failure : errno;
}

// A socket, or -1 with errno.
static int address_connect(const struct addrinfo *address, int cancel_fd, mono_time until) {
    int fd = socket(address->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (fd < 0) {
        return -1;
    }
    int failure = socket_connect(fd, address, cancel_fd, until);
    if (failure) {
        close(fd);
        errno = failure;
        return -1;
    }
    setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    return fd;
}

static const char *advice_on(int failure) {
    switch (failure) {
    case ECONNREFUSED:
        return "check the port, and that no other master holds the device's only connection";
    case EMFILE:
    case ENFILE:
        return "raise the limit on open files";
    case ECANCELED:
        return "the bus is stopping";
    default:
        return "check the address, the device's power and the network";
    }
}

static duration address_count(const struct addrinfo *address) {
    duration count = 0;
    for (; address; address = address->ai_next) {
        count++;
    }
    return count;
}

int dialer_connect(struct dialer *dialer, duration timeout, struct error *error) {
    const struct addrinfo *address = dialer_resolve(dialer, error);
    if (!address) {
        return -1;
    }
    duration each = time_min(time_max(timeout, ADDRESS_TIME), CONNECT_TIME / address_count(address));
    int fd = -1;
    int failure = 0;
    for (; address && fd < 0 && failure != ECANCELED; address = address->ai_next) {
        fd = address_connect(address, dialer->cancel_fd, clock_mono() + each);
        // That this host lacks IPv6 says less than what another address has answered.
        if (fd < 0 &&
            (!failure || (errno != EAFNOSUPPORT && errno != EADDRNOTAVAIL && errno != ENETUNREACH))) {
            failure = errno;
        }
    }
    dialer_release(dialer);
    if (fd < 0) {
        error_set(error, "cannot connect to %s: %s; %s", dialer->name, strerror(failure), advice_on(failure));
    }
    return fd;
}

void dialer_release(struct dialer *dialer) {
    lookup_destroy(dialer->lookup);
    dialer->lookup = NULL;
}
