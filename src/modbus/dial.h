// Making a TCP connection in bounded time.
#pragma once

#include "base/clock.h"
#include "base/error.h"

struct dialer {
    const char *host, *port;
    const char *name;      // "host:port"
    int cancel_fd;         // or -1
    struct lookup *lookup; // one that outlasted the last attempt, and that the next takes up
};

// Resolves the host afresh and tries each of its addresses. A socket that does not block, or -1.
int dialer_connect(struct dialer *dialer, duration timeout, struct error *error);
void dialer_release(struct dialer *dialer);
