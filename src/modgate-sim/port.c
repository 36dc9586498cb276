#include "modgate-sim/port.h"

#include "base/listen.h"

// The C library's termios knows only the standard rates.
#include <asm/termbits.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <netdb.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

static bool link_starts_with(const char *path, const char *start, bool whole) {
    char target[PATH_MAX] = {0};
    return readlink(path, target, sizeof(target) - 1) > 0 &&
           strncmp(target, start, strlen(start) + whole) == 0;
}

static bool pty_make_raw(int slave) {
    struct termios2 settings;
    if (ioctl(slave, TCGETS2, &settings) != 0) {
        return false;
    }
    settings.c_iflag = settings.c_oflag = settings.c_lflag = 0;
    return ioctl(slave, TCSETS2, &settings) == 0;
}

static bool pty_open(struct port *port, const char *link, struct error *error) {
    port->descriptor = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK);
    const char *name =
        port->descriptor >= 0 && unlockpt(port->descriptor) == 0 ? ptsname(port->descriptor) : NULL;
    port->slave = name ? open(name, O_RDWR | O_NOCTTY) : -1;
    if (port->slave < 0 || !pty_make_raw(port->slave)) {
        return error_set(error, "cannot open a pty: %s", strerror(errno));
    }
    if (link_starts_with(link, "/dev/pts/", false)) {
        unlink(link); // left by a simulator that was killed
    }
    if (symlink(name, link) != 0) {
        return error_set(error, "cannot make the link %s: %s; choose another path", link, strerror(errno));
    }
    port->address = text_copy(link);
    return true;
}

// With the port that the kernel chose for port 0.
static char *socket_address(int descriptor) {
    struct sockaddr_storage bound = {0};
    socklen_t size = sizeof(bound);
    char host[NI_MAXHOST] = "", number[NI_MAXSERV] = "";
    getsockname(descriptor, (struct sockaddr *)&bound, &size);
    getnameinfo((struct sockaddr *)&bound, size, host, sizeof(host), number, sizeof(number),
                NI_NUMERICHOST | NI_NUMERICSERV);
    return text_format(bound.ss_family == AF_INET6 ? "[%s]:%s" : "%s:%s", host, number);
}

static bool tcp_open(struct port *port, const char *address, struct error *error) {
    const char *colon = strrchr(address, ':'), *number = colon ? colon + 1 : address;
    if (!*number || number[strspn(number, "0123456789")] || strtol(number, NULL, 10) > UINT16_MAX) {
        return error_set(error, "'%s' is no address; give PORT or HOST:PORT, with a port up to 65535",
                         address);
    }
    char host[NI_MAXHOST] = "127.0.0.1";
    if (colon && colon > address) {
        int bracket = address[0] == '[' && colon[-1] == ']';
        text_print(host, sizeof(host), "%.*s", (int)(colon - address) - 2 * bracket, address + bracket);
    }
    port->descriptor = listen_on(host, number, "the simulator", error);
    port->address = port->descriptor >= 0 ? socket_address(port->descriptor) : NULL;
    return port->descriptor >= 0;
}

bool port_open(struct port *port, enum port_kind kind, const char *address, struct error *error) {
    *port = (struct port){.kind = kind, .descriptor = -1, .slave = -1};
    return kind == PORT_PTY ? pty_open(port, address, error) : tcp_open(port, address, error);
}

void port_close(struct port *port) {
    // Another simulator may have taken the link over.
    const char *name = port->kind == PORT_PTY && port->address ? ptsname(port->descriptor) : NULL;
    if (name && link_starts_with(port->address, name, true)) {
        unlink(port->address);
    }
    if (port->slave >= 0) {
        close(port->slave);
    }
    if (port->descriptor >= 0) {
        close(port->descriptor);
    }
    free(port->address);
}

uint32_t port_baud(const struct port *port) {
    struct termios2 settings;
    return port->kind == PORT_PTY && ioctl(port->slave, TCGETS2, &settings) == 0 ? settings.c_ospeed : 0;
}
