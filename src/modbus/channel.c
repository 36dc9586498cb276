#include "modbus/channel.h"

#include "modbus/serial.h"
#include "modbus/wait.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#define PROOF_OF_LIFE (10 * SECOND) // how long an answer from any unit vouches for a connection

enum {
    FLOOD_SIZE = 64 * 1024
};

static const char *text_copy_or_null(const char *text) {
    return text ? text_copy(text) : NULL;
}

static bool channel_is_serial(const struct channel *channel) {
    return channel->settings.transport == TRANSPORT_SERIAL;
}

void channel_init(struct channel *channel, const struct link_settings *settings, int cancel_fd) {
    *channel = (struct channel){.settings = *settings, .fd = -1};
    struct link_settings *own = &channel->settings;
    own->path = text_copy_or_null(settings->path);
    own->host = text_copy_or_null(settings->host);
    own->port = text_copy_or_null(settings->port);
    if (channel_is_serial(channel)) {
        channel->name = text_copy(settings->path);
    } else {
        channel->name = text_format(strchr(settings->host, ':') ? "[%s]:%s" : "%s:%s", own->host, own->port);
    }
    channel->dialer =
        (struct dialer){.host = own->host, .port = own->port, .name = channel->name, .cancel_fd = cancel_fd};
}

void channel_release(struct channel *channel) {
    channel_close(channel);
    dialer_release(&channel->dialer);
    free(channel->name);
    free((char *)channel->settings.path);
    free((char *)channel->settings.host);
    free((char *)channel->settings.port);
}

void channel_close(struct channel *channel) {
    modbus_free(channel->sender);
    if (channel->serial) {
        serial_destroy(channel->serial);
    } else if (channel->fd >= 0) {
        close(channel->fd);
    }
    channel->sender = NULL;
    channel->serial = NULL;
    channel->fd = -1;
    channel->counters.junk_bytes += channel->inbox_length;
    channel->inbox_length = channel->unasked = 0;
    channel->heard_at = 0;
    channel->doubted = false;
}

bool channel_needs_opening(const struct channel *channel) {
    return channel->fd < 0 || channel->doubted;
}

// libmodbus sends RTU frames with write(), which raises the signal on a connection that was reset.
static void block_sigpipe(void) {
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGPIPE);
    pthread_sigmask(SIG_BLOCK, &signals, NULL);
}

// What a peer sends before it is ready, such as a greeting, is junk.
static bool channel_sit_out_delay(struct channel *channel, struct error *error) {
    mono_time until = clock_mono() + channel->settings.connect_delay;
    while (clock_mono() < until) {
        struct readiness readiness = wait_until(channel->fd, POLLIN, channel->dialer.cancel_fd, until);
        if (readiness.woken) {
            channel_close(channel);
            return error_set(error, "gave up connecting to %s: the bus is stopping", channel->name);
        }
        if (readiness.ready && !channel_receive(channel, error)) {
            return false;
        }
        channel->counters.junk_bytes += channel->inbox_length;
        channel->inbox_length = 0;
    }
    return true;
}

bool channel_open(struct channel *channel, duration timeout, struct error *error) {
    channel_close(channel);
    if (channel_is_serial(channel)) {
        channel->serial = serial_create(&channel->settings, error);
        channel->fd = channel->serial ? serial_fd(channel->serial) : -1;
    } else {
        block_sigpipe();
        channel->fd = dialer_connect(&channel->dialer, timeout, error);
    }
    if (channel->fd < 0) {
        return false;
    }
    channel->counters.connects++;
    bool open = channel_sit_out_delay(channel, error);
    channel->opened_at = clock_mono();
    return open;
}

void channel_doubt(struct channel *channel, const struct exchange *exchange) {
    mono_time alive_at = time_max(channel->heard_at, exchange->scanning ? channel->opened_at : 0);
    bool vouched_for = alive_at && clock_mono() - alive_at < PROOF_OF_LIFE;
    channel->doubted = !channel_is_serial(channel) && !(exchange->probing && vouched_for);
}

// `cause` is an errno value, or 0 for the end of the stream.
static bool channel_lose(struct channel *channel, int cause, struct error *error) {
    channel_close(channel);
    if (channel_is_serial(channel)) {
        return error_set(error, "the serial port %s has gone away (%s); check the adapter and its cable",
                         channel->name, cause ? modbus_strerror(cause) : "hung up");
    }
    return error_set(error,
                     "the connection to %s was lost (%s); if this goes on, check that no other master takes "
                     "the device's only connection",
                     channel->name, cause ? modbus_strerror(cause) : "closed by the peer");
}

bool channel_send(struct channel *channel, const struct frame *frame, struct error *error) {
    channel->unasked = 0;
    ssize_t sent = send(channel->fd, frame->bytes, frame->length, MSG_NOSIGNAL);
    return sent == (ssize_t)frame->length || channel_lose(channel, sent < 0 ? errno : ENOBUFS, error);
}

// libmodbus times RTS by the line settings that a context was made with, so each line gets its own.
static bool channel_prepare_sender(struct channel *channel, const struct line *line) {
    if (channel->sender && line_equal(&channel->sender_line, line)) {
        return true;
    }
    modbus_free(channel->sender);
    char parity = "NEO"[line->parity];
    channel->sender = modbus_new_rtu(channel->name, (int)line->baud, parity, 8, line->stop_bits);
    channel->sender_line = *line;
    if (!channel->sender || modbus_set_socket(channel->sender, channel->fd) != 0) {
        return false;
    }
    enum rts_mode rts = channel->serial && !channel->settings.rs485 ? channel->settings.rts : RTS_NONE;
    return rts == RTS_NONE ||
           modbus_rtu_set_rts(channel->sender, rts == RTS_UP ? MODBUS_RTU_RTS_UP : MODBUS_RTU_RTS_DOWN) == 0;
}

bool channel_set_line(struct channel *channel, const struct line *line, struct error *error) {
    return (!channel->serial || serial_set_line(channel->serial, line, error)) &&
           (channel_prepare_sender(channel, line) || channel_lose(channel, errno, error));
}

bool channel_send_rtu(struct channel *channel, const struct frame *frame, struct error *error) {
    channel->unasked = 0;
    int without_crc = (int)frame->length - 2;
    return modbus_send_raw_request(channel->sender, frame->bytes, without_crc) >= 0 ||
           channel_lose(channel, errno, error);
}

bool channel_receive(struct channel *channel, struct error *error) {
    uint8_t *room = channel->inbox + channel->inbox_length;
    size_t size = INBOX_SIZE - channel->inbox_length;
    ssize_t length = channel->serial ? read(channel->fd, room, size) : recv(channel->fd, room, size, 0);
    if (length <= 0) {
        int cause = length < 0 ? errno : 0;
        return cause == EAGAIN || cause == EINTR || channel_lose(channel, cause, error);
    }
    channel->inbox_length += (size_t)length;
    channel->unasked += (size_t)length;
    channel->heard_at = clock_mono();
    channel->doubted = false;
    // A serial line's speed limits what draining it costs; a network's does not.
    if (!channel->serial && channel->unasked > FLOOD_SIZE) {
        channel_close(channel);
        return error_set(error, "%s sends data without being asked; check that this is its Modbus port",
                         channel->name);
    }
    return true;
}

void channel_consume(struct channel *channel, size_t length) {
    channel->inbox_length -= length;
    memmove(channel->inbox, channel->inbox + length, channel->inbox_length);
}

void channel_record(const struct channel *channel, size_t length, struct frame *received) {
    size_t room = FRAME_LIMIT - received->length;
    size_t kept = length < room ? length : room;
    memcpy(received->bytes + received->length, channel->inbox, kept);
    received->length += kept;
}
