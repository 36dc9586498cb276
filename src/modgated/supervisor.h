// What passes between the daemon and systemd. Without systemd all this does nothing.
#pragma once

#include "modgated/service.h"

// Starts zeroed.
struct supervisor {
    char status[80 + ERROR_SIZE];
    bool refused; // the last reload, for this reason:
    struct error refusal;
    bool said_stuck;
};

// The HTTP listener of a socket unit, or -1.
int supervisor_listener(void);
// How often to report; NEVER if nobody listens.
duration supervisor_period(void);
// Tells the status, and feeds the watchdog if all parts make progress.
void supervisor_report(struct supervisor *supervisor, const struct service *service);
// "READY=1", "RELOADING=1" or "STOPPING=1".
void supervisor_tell(const char *state);
