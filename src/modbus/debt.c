#include "modbus/debt.h"

#include "base/hash.h"

enum {
    GUARD_LIMIT = 3 // in time-outs
};

static uint64_t request_hash(const struct exchange *exchange) {
    return hash_bytes(HASH_START, exchange->request.pdu.bytes, exchange->request.pdu.length);
}

void debt_add(struct debt *debt, const struct exchange *exchange, mono_time asked_at, mono_time now) {
    uint64_t request = request_hash(exchange);
    debt->request = debt->replies == 0 || debt->request == request ? request : 0;
    debt->replies += debt->replies < UINT8_MAX;
    debt->asked_at = asked_at;
    // A unit that has been late is expected to be about as late again.
    duration expected = asked_at + debt->late_after + exchange->timeout / 2 - now;
    debt->guard_end = now + time_min(time_max(expected, exchange->timeout), GUARD_LIMIT * exchange->timeout);
}

bool debt_pay(struct debt *debt, mono_time now) {
    if (debt->replies == 0) {
        return false;
    }
    if (--debt->replies == 0) {
        debt->guard_end = 0;
    }
    debt->late_after = now - debt->asked_at;
    return true;
}

// A true reply keeps the unit's usual pace; a late one falls anywhere in the time-out.
static bool debt_may_explain(const struct debt *debt, const struct exchange *exchange,
                             const struct answer *answer) {
    bool names_its_request = function_writes(answer->reply.bytes[0]);
    return debt->replies > 0 && debt->request != request_hash(exchange) && !names_its_request &&
           answer->latency > debt->usual_latency + exchange->timeout / 4;
}

bool debt_believe(struct debt *debt, const struct exchange *exchange, const struct answer *answer,
                  mono_time now) {
    bool doubtful = debt_may_explain(debt, exchange, answer);
    *debt = (struct debt){.usual_latency = answer->latency};
    if (doubtful) {
        debt_add(debt, exchange, answer->started, now);
        debt->guard_end = now + GUARD_LIMIT * exchange->timeout; // long enough to learn how late it is
    }
    return !doubtful;
}
