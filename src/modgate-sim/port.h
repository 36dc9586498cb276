// Where masters reach the simulator: a pty behind a symbolic link, or a TCP port.
#pragma once

#include "base/error.h"

#include <stdint.h>

enum port_kind {
    PORT_NONE,
    PORT_PTY,
    PORT_TCP,
    PORT_RTU_OVER_TCP
};

struct port {
    enum port_kind kind;
    int descriptor; // the pty's master, or the listening socket
    int slave;      // held open, so that the pty does not hang up between masters
    char *address;  // the link, or HOST:PORT
};

// `address` is the path of the link, or [HOST:]PORT. Close the port even if this fails.
bool port_open(struct port *port, enum port_kind kind, const char *address, struct error *error);
void port_close(struct port *port);
// The rate that a master has set on the pty; 0 for TCP.
uint32_t port_baud(const struct port *port);
