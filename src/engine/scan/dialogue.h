// Reads from a unit of which nothing is known: whether it is there, and what its registers hold.
#pragma once

#include "modbus/exchange.h"

// An exchange, and how long it must wait: see `struct job`.
struct probe {
    struct exchange exchange;
    mono_time not_before;
    duration spacing;
};

// The way to the bus. `send` returns once the exchange is over; false means that the scan must end.
struct prober {
    bool (*send)(void *context, const struct probe *probe, struct answer *answer);
    void *context;
};

// A read that has been made, so that none is made twice.
struct recollection {
    struct request request;
    struct pdu reply; // perhaps an exception; empty if none came
    bool has_values;
};

// Starts zeroed but for the first four members.
struct dialogue {
    struct prober prober;
    struct probe probe; // all but the request and the time-out
    duration timeout;   // until there is a sign of the unit
    duration patience;  // from then on

    bool has_answered;
    bool was_silent;      // to some request, and no converter spoke for it
    bool was_disturbed;   // something came that was no reply
    bool has_ended;       // the scan must end
    struct error trouble; // why no reply could be had, though it was not silent; or ""
    duration latency;     // the longest
    mono_time finished;   // the last exchange
    struct recollection *past;
    size_t past_count;
};

void dialogue_release(struct dialogue *dialogue);
// Makes the read unless it has been made. The result is valid until the next.
const struct recollection *dialogue_read(struct dialogue *dialogue, const struct request *request);
// NULL if the read has not been made.
const struct recollection *dialogue_recall(const struct dialogue *dialogue, const struct request *request);
