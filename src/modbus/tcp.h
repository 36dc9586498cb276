// Exchanges in Modbus/TCP, where a transaction id ties a reply to its request.
#pragma once

#include "modbus/channel.h"

struct tcp {
    struct channel *channel;
    uint16_t transaction; // of the last request
    mono_time watched_at; // when the connection was last seen to be open
    // The last request that timed out, while its reply has not come.
    bool owed;
    uint16_t owed_transaction;
    mono_time owed_since;
};

void tcp_exchange(struct tcp *tcp, const struct exchange *exchange, struct answer *answer);
// Takes in what has come between exchanges.
void tcp_drain(struct tcp *tcp);
