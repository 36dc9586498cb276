#include "modbus/rtu.h"

#include "modbus/match.h"
#include "modbus/wait.h"

#include <poll.h>
#include <string.h>

#define PIECE_GAP                                                                                            \
    (40 * MILLISECOND) // adapters and converters pass a frame on in pieces, up to this far apart

enum {
    GLITCH_SIZE = 3 // so many bytes are no attempt at a frame
};

// One request on its way.
struct attempt {
    struct rtu *rtu;
    struct channel *channel;
    const struct exchange *exchange;
    struct answer *answer;
    mono_time deadline;
    bool echoed; // the request has come back
};

static duration wire_time(const struct exchange *exchange, size_t bytes) {
    return (duration)bytes * line_character_time(&exchange->line);
}

static struct span attempt_find_reply(const struct attempt *attempt) {
    const struct channel *channel = attempt->channel;
    const struct exchange *exchange = attempt->exchange;
    return rtu_find_reply(&exchange->request, exchange->unit_id, channel->inbox, channel->inbox_length);
}

// Drops the echo from the first `length` bytes of the inbox, with all before it.
static void attempt_take_echo(struct attempt *attempt, size_t length) {
    const struct frame *sent = &attempt->answer->sent;
    size_t end = attempt->echoed ? 0 : echo_end(attempt->channel, length, sent);
    if (end) {
        attempt->echoed = true;
        if (!attempt->channel->settings.echo) {
            channel_record(attempt->channel, end, &attempt->answer->received);
        }
        quiet_discard(&attempt->rtu->quiet, end - sent->length);
        channel_consume(attempt->channel, sent->length);
    }
}

static bool attempt_awaits_echo(const struct attempt *attempt) {
    return attempt->channel->settings.echo && !attempt->echoed;
}

// Whether the unit has had its say, so that nothing more need be waited for.
static bool attempt_was_damaged(const struct attempt *attempt) {
    const struct channel *channel = attempt->channel;
    const struct exchange *exchange = attempt->exchange;
    return !attempt_awaits_echo(attempt) && attempt->rtu->quiet.debts[exchange->unit_id].replies == 0 &&
           !echo_end(channel, channel->inbox_length, &attempt->answer->sent) &&
           rtu_ends_in_damaged_reply(&exchange->request, exchange->unit_id, channel->inbox,
                                     channel->inbox_length);
}

// Whether more has come by then.
static bool attempt_receive(struct attempt *attempt, mono_time until) {
    struct channel *channel = attempt->channel;
    return channel->inbox_length < INBOX_SIZE && wait_until(channel->fd, POLLIN, -1, until).ready &&
           quiet_receive(&attempt->rtu->quiet, &attempt->answer->why);
}

static struct span attempt_listen(struct attempt *attempt) {
    mono_time until = attempt->deadline;
    while (attempt_receive(attempt, until)) {
        if (attempt->channel->settings.echo) {
            attempt_take_echo(attempt, attempt->channel->inbox_length);
        }
        struct span reply = attempt_awaits_echo(attempt) ? (struct span){0} : attempt_find_reply(attempt);
        if (reply.length) {
            return reply;
        }
        mono_time settled = attempt->rtu->quiet.busy_at + attempt->rtu->quiet.silence + PIECE_GAP;
        until = attempt_was_damaged(attempt) ? time_min(settled, attempt->deadline) : attempt->deadline;
    }
    return (struct span){0};
}

// A unit that owes a reply may just have paid it, with this request's still to come. So the link listens for
// the whole time-out.
static bool attempt_hears_no_more(struct attempt *attempt, const struct frame *reply) {
    struct channel *channel = attempt->channel;
    while (attempt_receive(attempt, attempt->deadline)) {
    }
    size_t repeated = echo_end(channel, channel->inbox_length, reply) ? reply->length : 0;
    bool alone = channel->inbox_length <= repeated + GLITCH_SIZE;
    channel_record(channel, channel->inbox_length, &attempt->answer->received);
    quiet_discard(&attempt->rtu->quiet, channel->inbox_length);
    return alone;
}

// Takes the reply out of the inbox, with all before it.
static struct frame attempt_take_reply(struct attempt *attempt, struct span found) {
    struct channel *channel = attempt->channel;
    struct frame reply = {.length = found.length};
    memcpy(reply.bytes, channel->inbox + found.offset, found.length);
    size_t rest = channel->inbox_length - found.offset;
    attempt_take_echo(attempt, found.offset);
    size_t before = channel->inbox_length - rest;
    channel_record(channel, before + reply.length, &attempt->answer->received);
    size_t junk_bytes = quiet_discard(&attempt->rtu->quiet, before).junk_bytes;
    channel_consume(channel, reply.length);
    if (attempt->echoed || junk_bytes <= GLITCH_SIZE) {
        echo_learn(&attempt->rtu->echo, channel, attempt->echoed);
    }
    return reply;
}

static enum answer_status attempt_accept(struct attempt *attempt, struct span found) {
    struct answer *answer = attempt->answer;
    const struct exchange *exchange = attempt->exchange;
    struct frame reply = attempt_take_reply(attempt, found);
    if (attempt->echoed && !attempt->channel->settings.echo) {
        echo_explain(attempt->channel, &answer->why);
        return ANSWER_GARBLED;
    }
    rtu_unwrap(reply.bytes, reply.length, &answer->reply);
    mono_time heard_at = attempt->rtu->quiet.busy_at;
    duration explained =
        wire_time(exchange, answer->sent.length + reply.length) + line_frame_gap(&exchange->line);
    answer->latency = time_max(heard_at - answer->started - explained, 0);

    struct debt *debt = &attempt->rtu->quiet.debts[exchange->unit_id];
    bool alone = debt->replies == 0 || attempt_hears_no_more(attempt, &reply);
    if (attempt->channel->fd < 0) {
        return ANSWER_CUT_OFF;
    }
    if (!alone || !debt_believe(debt, exchange, answer, clock_mono())) {
        error_set(&answer->why, "the reply of unit %u may have answered an earlier request; raise `timeout`",
                  exchange->unit_id);
        return ANSWER_GARBLED;
    }
    answer->finished = heard_at;
    answer->exception = reply_exception(&exchange->request, &answer->reply);
    return answer->exception ? ANSWER_EXCEPTION : ANSWER_OK;
}

static void attempt_explain_silence(const struct attempt *attempt) {
    const struct exchange *exchange = attempt->exchange;
    duration late_after = attempt->rtu->quiet.debts[exchange->unit_id].late_after;
    char timeout[TIME_TEXT_SIZE], late[TIME_TEXT_SIZE], line[LINE_TEXT_SIZE];
    duration_format(exchange->timeout, timeout);
    duration_format(late_after, late);
    line_format(&exchange->line, line);
    struct error *why = &attempt->answer->why;
    if (late_after) {
        error_set(why, "its last reply came late, after %s; raise `timeout`", late);
    } else if (attempt->channel->serial) {
        error_set(why,
                  "check its power, the wiring, `unit_id` and the line settings (%s), or raise `timeout`",
                  line);
    } else {
        error_set(why, "check its power, `unit_id` and the converter's line settings, or raise `timeout`");
    }
    error_prefix(why, "no reply from unit %u within %s", exchange->unit_id, timeout);
}

static enum answer_status attempt_explain(struct attempt *attempt, struct leftovers came, bool replied) {
    const struct channel *channel = attempt->channel;
    struct error *why = &attempt->answer->why;
    int unit_id = attempt->exchange->unit_id;
    if (attempt->echoed && !channel->settings.echo) {
        echo_learn(&attempt->rtu->echo, channel, true);
        echo_explain(channel, why);
    } else if (attempt_awaits_echo(attempt) && came.junk_bytes > GLITCH_SIZE) {
        error_set(why,
                  "the request's echo differs from what was sent; look for a second master, or check the "
                  "wiring");
    } else if (attempt_awaits_echo(attempt) && (replied || channel->serial)) {
        error_set(why, "the adapter at %s did not echo the request; remove `echo: true` from the bus",
                  channel->name);
    } else if (came.foreign_unit == unit_id) {
        error_set(why,
                  "the reply of unit %d does not fit the request; check that the profile is this device's",
                  unit_id);
    } else if (came.foreign_unit >= 0) {
        error_set(why,
                  "unit %d was asked, but unit %d answered; check `unit_id`, and look for a second master",
                  unit_id, came.foreign_unit);
    } else if (came.junk_bytes > GLITCH_SIZE) {
        error_set(
            why,
            "the reply of unit %d is damaged (bad CRC or cut short); check the line settings, wiring and "
            "termination, and that no two devices share its `unit_id`",
            unit_id);
    } else {
        attempt_explain_silence(attempt);
        return ANSWER_TIMEOUT;
    }
    return ANSWER_GARBLED;
}

static enum answer_status attempt_give_up(struct attempt *attempt) {
    struct channel *channel = attempt->channel;
    struct quiet *quiet = &attempt->rtu->quiet;
    bool damaged = attempt_was_damaged(attempt);
    attempt_take_echo(attempt, channel->inbox_length);
    bool replied = attempt_find_reply(attempt).length > 0;
    channel_record(channel, channel->inbox_length, &attempt->answer->received);
    enum answer_status status =
        attempt_explain(attempt, quiet_discard(quiet, channel->inbox_length), replied);
    if (!damaged) {
        quiet_guard(quiet, attempt->exchange, attempt->answer->started);
    }
    if (channel->heard_at < attempt->answer->started) {
        channel_doubt(channel, attempt->exchange);
    }
    return status;
}

void rtu_exchange(struct rtu *rtu, const struct exchange *exchange, struct answer *answer) {
    struct channel *channel = rtu->quiet.channel;
    if (!echo_rule_out(&rtu->echo, &rtu->quiet, exchange, &answer->why) ||
        !channel_set_line(channel, &exchange->line, &answer->why)) {
        return;
    }
    rtu_wrap(&answer->sent, exchange->unit_id, &exchange->request.pdu);
    answer->started = clock_mono();
    struct attempt attempt = {.rtu = rtu, .channel = channel, .exchange = exchange, .answer = answer};
    struct span reply = {0};
    if (channel_send_rtu(channel, &answer->sent, &answer->why)) {
        rtu->quiet.busy_at = clock_mono() + wire_time(exchange, answer->sent.length);
        attempt.deadline = rtu->quiet.busy_at + exchange->timeout +
                           wire_time(exchange, RTU_OVERHEAD + exchange->request.reply_length);
        reply = attempt_listen(&attempt);
    }
    if (channel->fd < 0) {
        // The unit knows nothing of it, and its reply may come through the next connection.
        quiet_guard(&rtu->quiet, exchange, answer->started);
        answer->status = ANSWER_CUT_OFF;
    } else {
        answer->status = reply.length ? attempt_accept(&attempt, reply) : attempt_give_up(&attempt);
    }
}
