// The bytes of a link: a serial port or a TCP connection, and what has come from it.
#pragma once

#include "modbus/dial.h"
#include "modbus/exchange.h"

#include <modbus.h>

enum {
    INBOX_SIZE = 4 * RTU_LIMIT // an echo, a late reply, the reply, and junk
};

struct channel {
    struct link_settings settings;
    char *name; // the path, or "host:port"
    int fd;     // -1 while closed
    struct link_counters counters;
    uint8_t inbox[INBOX_SIZE];
    size_t inbox_length;
    mono_time opened_at;
    mono_time heard_at; // when bytes last came; 0 if none have since it was opened

    bool doubted;   // the connection may be dead, and nothing has come since
    size_t unasked; // bytes since the last request
    struct serial *serial;
    struct dialer dialer;
    modbus_t *sender;
    struct line sender_line;
};

void channel_init(struct channel *channel, const struct link_settings *settings, int cancel_fd);
void channel_release(struct channel *channel);

// Whether the next request needs channel_open(): it is closed, or a connection in doubt.
bool channel_needs_opening(const struct channel *channel);
bool channel_open(struct channel *channel, duration timeout, struct error *error);
void channel_close(struct channel *channel);
// A request went unanswered. A peer that has lost power or state never says so: it takes a new connection.
void channel_doubt(struct channel *channel, const struct exchange *exchange);

bool channel_set_line(struct channel *channel, const struct line *line, struct error *error);

// These three close the channel when it has gone away, and return false.
bool channel_send(struct channel *channel, const struct frame *frame, struct error *error);
// An intact RTU frame, after channel_set_line().
bool channel_send_rtu(struct channel *channel, const struct frame *frame, struct error *error);
// Adds what has come to the inbox, which must have room.
bool channel_receive(struct channel *channel, struct error *error);

void channel_consume(struct channel *channel, size_t length);
// Adds the start of the inbox to what a trace shows as received, as far as there is room.
void channel_record(const struct channel *channel, size_t length, struct frame *received);
