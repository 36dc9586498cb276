// The replies that one unit still owes. An RTU reply does not say which request it answers, so only time
// keeps a late one from being taken for the next. Pure.
#pragma once

#include "modbus/exchange.h"

struct debt {
    uint8_t replies;        // requests that have gone unanswered since the unit was last in step
    uint64_t request;       // their hash; 0 if they differ
    mono_time asked_at;     // of the last of them
    mono_time guard_end;    // the unit is not asked before
    duration late_after;    // how long its last late reply took; or 0
    duration usual_latency; // of its last reply
};

// This request has no reply by `now`, which may yet come.
void debt_add(struct debt *debt, const struct exchange *exchange, mono_time asked_at, mono_time now);
// A frame of the unit came unasked. Whether it owed one.
bool debt_pay(struct debt *debt, mono_time now);
// A reply came, and nothing followed it. Whether it is this request's; if not, the request is owed in turn.
bool debt_believe(struct debt *debt, const struct exchange *exchange, const struct answer *answer,
                  mono_time now);
