// Adapters that hear their own requests. Without `echo: true` the link must know that this one does not,
// before it sends a request whose echo would pass for the reply.
#pragma once

#include "modbus/quiet.h"

struct echo {
    uint64_t absent_in; // the opening of the channel, by its number, in which there was seen to be none; or 0
};

// A request was answered, with its echo or without.
void echo_learn(struct echo *echo, const struct channel *channel, bool echoed);
// As quiet_keep(), and false as well if an echo could pass for this request's reply.
bool echo_rule_out(struct echo *echo, struct quiet *quiet, const struct exchange *exchange,
                   struct error *error);
// Where the echo of `sent` ends in the inbox; 0 if it is not there.
size_t echo_end(const struct channel *channel, size_t length, const struct frame *sent);
bool echo_explain(const struct channel *channel, struct error *error);
