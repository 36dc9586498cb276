// Between RTU exchanges: silence, guard times, and what comes unasked.
#pragma once

#include "modbus/channel.h"
#include "modbus/debt.h"

struct quiet {
    struct channel *channel;
    mono_time busy_at;     // the last byte on the line, in either direction
    duration silence;      // that the last exchange wants after it
    int guarded_unit;      // whose guard time holds for the whole bus; or -1
    mono_time guard_limit; // but no longer than this
    struct debt debts[256];
};

// When the silence or guard time after the last exchange ends.
mono_time quiet_ends_at(const struct quiet *quiet);
// Opens the channel if need be, and waits until this request may go out. The inbox is then empty.
bool quiet_keep(struct quiet *quiet, const struct exchange *exchange, struct error *error);
// As channel_receive(), and notes that the line was busy.
bool quiet_receive(struct quiet *quiet, struct error *error);
// Takes in what has come between exchanges.
void quiet_drain(struct quiet *quiet);

// What the start of the inbox held.
struct leftovers {
    size_t junk_bytes;
    int foreign_unit; // of a frame that was not a late reply; or -1
};

// Counts these bytes of the inbox as stray frames and junk, and drops them.
struct leftovers quiet_discard(struct quiet *quiet, size_t length);
// The request that went out at `asked_at` has no reply, which may yet come.
void quiet_guard(struct quiet *quiet, const struct exchange *exchange, mono_time asked_at);
