// What libmicrohttpd calls: takes connections and requests in, within the limits, and hands them to the
// routes.
#pragma once

#include "http/clients.h"
#include "http/guard.h"

struct intake {
    struct service service;
    struct guard guard;
    struct clients clients;
    mono_time now; // of this turn of the loop
};

// A daemon without a thread, which owns `listen_fd` from then on. NULL on failure.
struct MHD_Daemon *intake_start(struct intake *intake, int listen_fd, struct error *error);
