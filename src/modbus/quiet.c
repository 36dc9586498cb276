#include "modbus/quiet.h"

#include "modbus/match.h"
#include "modbus/wait.h"

#include <poll.h>

static duration silence_for(const struct exchange *exchange) {
    return time_max(exchange->silence, line_frame_gap(&exchange->line));
}

static mono_time quiet_guard_end(const struct quiet *quiet) {
    return quiet->guarded_unit < 0
               ? 0
               : time_min(quiet->debts[quiet->guarded_unit].guard_end, quiet->guard_limit);
}

mono_time quiet_ends_at(const struct quiet *quiet) {
    return time_max(quiet->busy_at + quiet->silence, quiet_guard_end(quiet));
}

void quiet_guard(struct quiet *quiet, const struct exchange *exchange, mono_time asked_at) {
    mono_time now = clock_mono();
    debt_add(&quiet->debts[exchange->unit_id], exchange, asked_at, now);
    quiet->guard_limit = now + exchange->timeout;
    quiet->guarded_unit = exchange->probing ? -1 : exchange->unit_id;
}

// Whether this unit owed a reply.
static bool quiet_settle(struct quiet *quiet, uint8_t unit_id) {
    struct debt *debt = &quiet->debts[unit_id];
    if (!debt_pay(debt, quiet->busy_at)) {
        return false;
    }
    struct link_counters *counters = &quiet->channel->counters;
    counters->late_replies++;
    counters->late_unit_id = unit_id;
    counters->late_after = debt->late_after;
    return true;
}

static void quiet_drop_junk(struct quiet *quiet, size_t length, struct leftovers *leftovers) {
    quiet->channel->counters.junk_bytes += length;
    leftovers->junk_bytes += length;
    channel_consume(quiet->channel, length);
}

// Drops all up to the last whole frame in these bytes, and returns how many are left.
static size_t quiet_drop_frames(struct quiet *quiet, size_t length, struct leftovers *leftovers) {
    struct channel *channel = quiet->channel;
    struct span frame;
    while ((frame = rtu_find_frame(channel->inbox, length)).length > 0) {
        quiet_drop_junk(quiet, frame.offset, leftovers);
        channel->counters.stray_frames++;
        if (!quiet_settle(quiet, channel->inbox[0])) {
            leftovers->foreign_unit = channel->inbox[0];
        }
        channel_consume(channel, frame.length);
        length -= frame.offset + frame.length;
    }
    return length;
}

struct leftovers quiet_discard(struct quiet *quiet, size_t length) {
    struct leftovers leftovers = {.foreign_unit = -1};
    quiet_drop_junk(quiet, quiet_drop_frames(quiet, length, &leftovers), &leftovers);
    return leftovers;
}

bool quiet_receive(struct quiet *quiet, struct error *error) {
    size_t before = quiet->channel->inbox_length;
    if (!channel_receive(quiet->channel, error)) {
        return false;
    }
    if (quiet->channel->inbox_length > before) {
        quiet->busy_at = quiet->channel->heard_at;
    }
    return true;
}

// Keeps no more than what could be the start of a frame.
static void quiet_tidy(struct quiet *quiet) {
    struct leftovers leftovers = {0};
    size_t rest = quiet_drop_frames(quiet, quiet->channel->inbox_length, &leftovers);
    quiet_drop_junk(quiet, rest > RTU_LIMIT ? rest - RTU_LIMIT : 0, &leftovers);
}

static bool quiet_take_in(struct quiet *quiet, struct error *error) {
    quiet_tidy(quiet);
    bool open = quiet_receive(quiet, error);
    quiet_tidy(quiet);
    return open;
}

void quiet_drain(struct quiet *quiet) {
    struct error ignored; // the next exchange opens the channel again
    quiet_take_in(quiet, &ignored);
}

static mono_time quiet_turn_of(const struct quiet *quiet, const struct exchange *exchange) {
    mono_time own =
        time_max(quiet->busy_at + silence_for(exchange), quiet->debts[exchange->unit_id].guard_end);
    return time_max(own, quiet_ends_at(quiet));
}

// False if the line is never silent. A channel that goes away meanwhile is left closed.
static bool quiet_await_turn(struct quiet *quiet, const struct exchange *exchange, struct error *error) {
    struct channel *channel = quiet->channel;
    duration patience = exchange->timeout + RTU_LIMIT * line_character_time(&exchange->line);
    mono_time limit = time_max(clock_mono(), quiet_turn_of(quiet, exchange)) + patience;
    while (channel->fd >= 0 && wait_until(channel->fd, POLLIN, -1, quiet_turn_of(quiet, exchange)).ready) {
        if (quiet_take_in(quiet, error) && clock_mono() > limit) {
            return error_set(
                error,
                "the line of %s is never silent; look for a second master, swapped A and B wires "
                "or missing bias resistors",
                channel->name);
        }
    }
    return true;
}

bool quiet_keep(struct quiet *quiet, const struct exchange *exchange, struct error *error) {
    struct channel *channel = quiet->channel;
    // The guard time comes first: a late reply shows that a connection in doubt is alive.
    if (!quiet_await_turn(quiet, exchange, error)) {
        return false;
    }
    if (channel_needs_opening(channel)) {
        if (!channel_open(channel, exchange->timeout, error)) {
            return false;
        }
        quiet->busy_at = clock_mono(); // what was on the line before is unknown
        if (!quiet_await_turn(quiet, exchange, error) || channel->fd < 0) {
            return false;
        }
    }
    quiet_discard(quiet, channel->inbox_length);
    quiet->silence = silence_for(exchange);
    quiet->guarded_unit = -1;
    return true;
}
