// How a bus is doing.
#pragma once

#include "modbus/link.h"

// Counters run from the start of the bus's worker.
struct bus_stats {
    double load;     // the share of the last 10 s or so in which the bus was in use, 0 to 1
    bool overloaded; // live points cannot be read as often as configured
    uint64_t requests, replies, exceptions, timeouts, bad_frames, missed_polls;
    struct link_counters link;
    duration latency;       // smoothed
    duration latency_max;   // of the same span as `load`
    duration latency_total; // of all replies
    bool connected;
    struct error last_error; // why it is not connected; or ""
};
