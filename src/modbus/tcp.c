#include "modbus/tcp.h"

#include "modbus/match.h"
#include "modbus/wait.h"

#include <poll.h>

static void tcp_count_stray(struct tcp *tcp, struct mbap header) {
    struct link_counters *counters = &tcp->channel->counters;
    counters->stray_frames++;
    if (tcp->owed && header.transaction == tcp->owed_transaction) {
        tcp->owed = false;
        counters->late_replies++;
        counters->late_unit_id = header.unit_id;
        counters->late_after = tcp->channel->heard_at - tcp->owed_since;
    }
}

void tcp_drain(struct tcp *tcp) {
    struct channel *channel = tcp->channel;
    struct error ignored; // the next exchange connects again
    if (!channel_receive(channel, &ignored)) {
        return;
    }
    struct mbap header;
    struct pdu pdu;
    enum mbap_status status;
    while ((status = mbap_unwrap(channel->inbox, channel->inbox_length, &header, &pdu)) == MBAP_WHOLE) {
        tcp_count_stray(tcp, header);
        channel_consume(channel, MBAP_SIZE + pdu.length);
    }
    if (status == MBAP_BROKEN) {
        channel_close(channel);
    }
}

static enum answer_status judge_reply(const struct exchange *exchange, uint8_t unit_id,
                                      struct answer *answer) {
    if (unit_id != exchange->unit_id && !exchange->any_unit_id) {
        error_set(&answer->why,
                  "unit %u was asked, but the reply names unit %u; correct `unit_id`, or set `any_unit_id: "
                  "true` if the device always answers so",
                  exchange->unit_id, unit_id);
        return ANSWER_GARBLED;
    }
    if (!reply_fits(&exchange->request, &answer->reply)) {
        error_set(&answer->why,
                  "the reply of unit %u does not fit the request (function %u, %zu bytes); check that the "
                  "profile is this device's",
                  unit_id, answer->reply.bytes[0], answer->reply.length);
        return ANSWER_GARBLED;
    }
    answer->exception = reply_exception(&exchange->request, &answer->reply);
    return answer->exception ? ANSWER_EXCEPTION : ANSWER_OK;
}

// Works through the inbox. True once the answer is settled.
static bool tcp_take_reply(struct tcp *tcp, const struct exchange *exchange, struct answer *answer) {
    struct channel *channel = tcp->channel;
    for (;;) {
        struct mbap header;
        enum mbap_status status = mbap_unwrap(channel->inbox, channel->inbox_length, &header, &answer->reply);
        if (status == MBAP_PARTIAL) {
            return false;
        }
        if (status == MBAP_BROKEN) {
            channel_record(channel, channel->inbox_length, &answer->received);
            channel_close(channel);
            error_set(&answer->why,
                      "%s sent a header that is not Modbus/TCP; check the port, or try `rtu_over_tcp` for a "
                      "transparent converter",
                      channel->name);
            answer->status = ANSWER_GARBLED;
            return true;
        }
        answer->received.length = 0;
        channel_record(channel, MBAP_SIZE + answer->reply.length, &answer->received);
        channel_consume(channel, MBAP_SIZE + answer->reply.length);
        if (header.transaction == tcp->transaction) {
            answer->status = judge_reply(exchange, header.unit_id, answer);
            return true;
        }
        tcp_count_stray(tcp, header);
    }
}

static enum answer_status tcp_give_up(struct tcp *tcp, const struct exchange *exchange, bool foreign,
                                      struct answer *answer) {
    struct channel *channel = tcp->channel;
    char timeout[TIME_TEXT_SIZE];
    duration_format(exchange->timeout, timeout);
    tcp->owed = true;
    tcp->owed_transaction = tcp->transaction;
    tcp->owed_since = answer->started;
    if (channel->inbox_length > 0) {
        // Were the rest never to come, the next reply would be taken for it.
        channel_record(channel, channel->inbox_length, &answer->received);
        channel_close(channel);
        error_set(&answer->why, "only part of a reply came within %s; check the network, or raise `timeout`",
                  timeout);
        return ANSWER_GARBLED;
    }
    channel_doubt(channel, exchange);
    if (foreign) {
        error_set(&answer->why,
                  "%s answered with another transaction id; if it always does, it does not speak Modbus/TCP "
                  "as the standard says",
                  channel->name);
        return ANSWER_GARBLED;
    }
    error_set(
        &answer->why,
        "no reply from unit %u at %s within %s; check `unit_id`, raise `timeout`, or set `connect_delay` "
        "if the device needs time after a connect",
        exchange->unit_id, channel->name, timeout);
    return ANSWER_TIMEOUT;
}

static uint64_t foreign_frames(const struct channel *channel) {
    return channel->counters.stray_frames - channel->counters.late_replies;
}

static void tcp_await_reply(struct tcp *tcp, const struct exchange *exchange, struct answer *answer) {
    struct channel *channel = tcp->channel;
    mono_time deadline = answer->started + exchange->timeout;
    uint64_t foreign_before = foreign_frames(channel);
    while (wait_until(channel->fd, POLLIN, -1, deadline).ready) {
        if (!channel_receive(channel, &answer->why)) {
            answer->status = ANSWER_CUT_OFF;
            return;
        }
        if (tcp_take_reply(tcp, exchange, answer)) {
            return;
        }
        if (channel->heard_at > deadline) {
            break;
        }
    }
    answer->status = tcp_give_up(tcp, exchange, foreign_frames(channel) > foreign_before, answer);
}

// A request into a connection that the peer has already closed has an unknown outcome. Looking costs a system
// call, which a read that follows closely on the last look is spared.
static bool tcp_make_ready(struct tcp *tcp, const struct exchange *exchange, struct error *error) {
    struct channel *channel = tcp->channel;
    bool look = function_writes(exchange->request.pdu.bytes[0]) || channel->doubted ||
                channel->inbox_length > 0 || clock_mono() - tcp->watched_at > MILLISECOND;
    if (channel->fd >= 0 && look) {
        tcp_drain(tcp);
    }
    return !channel_needs_opening(channel) || channel_open(channel, exchange->timeout, error);
}

void tcp_exchange(struct tcp *tcp, const struct exchange *exchange, struct answer *answer) {
    if (!tcp_make_ready(tcp, exchange, &answer->why)) {
        return;
    }
    struct mbap header = {.transaction = ++tcp->transaction, .unit_id = exchange->unit_id};
    mbap_wrap(&answer->sent, header, &exchange->request.pdu);
    answer->started = clock_mono();
    if (channel_send(tcp->channel, &answer->sent, &answer->why)) {
        tcp_await_reply(tcp, exchange, answer);
    } else {
        answer->status = ANSWER_CUT_OFF;
    }
    answer->finished = tcp->watched_at = clock_mono();
    if (answer->status == ANSWER_OK || answer->status == ANSWER_EXCEPTION) {
        answer->latency = answer->finished - answer->started;
    }
}
