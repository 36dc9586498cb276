#include "modbus/echo.h"

#include "modbus/match.h"
#include "modbus/wait.h"

#include <poll.h>
#include <string.h>

// A request that changes nothing, to an address that the standard reserves.
enum {
    TEST_UNIT_ID = 248,
    FUNCTION_READ_EXCEPTION_STATUS = 7
};

void echo_learn(struct echo *echo, const struct channel *channel, bool echoed) {
    echo->absent_in = echoed ? 0 : channel->counters.connects;
}

size_t echo_end(const struct channel *channel, size_t length, const struct frame *sent) {
    const uint8_t *found = memmem(channel->inbox, length, sent->bytes, sent->length);
    return found ? (size_t)(found - channel->inbox) + sent->length : 0;
}

bool echo_explain(const struct channel *channel, struct error *error) {
    return error_set(error, "the adapter at %s echoes each request; set `echo: true` on the bus",
                     channel->name);
}

// Sends a frame that only an echo brings back.
static bool echo_test(struct echo *echo, struct quiet *quiet, const struct exchange *exchange,
                      struct error *error) {
    struct channel *channel = quiet->channel;
    struct frame test;
    rtu_wrap(&test, TEST_UNIT_ID, &(struct pdu){.bytes = {FUNCTION_READ_EXCEPTION_STATUS}, .length = 1});
    if (!channel_set_line(channel, &exchange->line, error) || !channel_send_rtu(channel, &test, error)) {
        return false;
    }
    quiet->busy_at = clock_mono() + (duration)test.length * line_character_time(&exchange->line);
    mono_time deadline = quiet->busy_at + exchange->timeout;
    while (channel->inbox_length < INBOX_SIZE && wait_until(channel->fd, POLLIN, -1, deadline).ready) {
        if (!quiet_receive(quiet, error)) {
            return false;
        }
        size_t end = echo_end(channel, channel->inbox_length, &test);
        if (end) {
            channel_consume(channel, end);
            return echo_explain(channel, error);
        }
    }
    if (quiet_discard(quiet, channel->inbox_length).junk_bytes >= test.length) {
        return error_set(error,
                         "the line of %s is too noisy to tell whether the adapter echoes; check the wiring",
                         channel->name);
    }
    echo_learn(echo, channel, false);
    return true;
}

bool echo_rule_out(struct echo *echo, struct quiet *quiet, const struct exchange *exchange,
                   struct error *error) {
    const struct channel *channel = quiet->channel;
    if (!quiet_keep(quiet, exchange, error)) {
        return false;
    }
    if (channel->settings.echo || echo->absent_in == channel->counters.connects ||
        !rtu_echo_resembles_reply(&exchange->request, exchange->unit_id)) {
        return true;
    }
    if (!echo_test(echo, quiet, exchange, error) || !quiet_keep(quiet, exchange, error)) {
        return false;
    }
    return echo->absent_in == channel->counters.connects ||
           error_set(error, "%s went away before the request was sent; try again", channel->name);
}
