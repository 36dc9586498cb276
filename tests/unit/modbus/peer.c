#include "peer.h"

#include "modbus/bytes.h"
#include "modbus/wait.h"

#include <arpa/inet.h>
#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

struct exchange reading(uint16_t address, uint16_t count, duration timeout) {
    struct exchange exchange = {.unit_id = 1, .line = {115200, PARITY_EVEN, 1}, .timeout = timeout};
    request_read(&exchange.request, TABLE_HOLDING, address, count);
    return exchange;
}

struct exchange writing(uint8_t function, uint16_t address, uint16_t value, duration timeout) {
    struct exchange exchange = reading(0, 1, timeout);
    request_write(&exchange.request, function, address, &value, 1);
    return exchange;
}

static void frame_add(struct frame *frame, const uint8_t *bytes, size_t length) {
    memcpy(frame->bytes + frame->length, bytes, length);
    frame->length += length;
}

// Bit by bit, as the standard describes it.
static void frame_add_crc(struct frame *frame, size_t start) {
    unsigned crc = 0xFFFF;
    for (size_t i = start; i < frame->length; i++) {
        crc ^= frame->bytes[i];
        for (int bit = 0; bit < 8; bit++) {
            crc = crc & 1 ? crc >> 1 ^ 0xA001 : crc >> 1;
        }
    }
    frame_add(frame, (uint8_t[]){(uint8_t)crc, (uint8_t)(crc >> 8)}, 2);
}

// Takes the words that stand for bytes, and leaves the next other one in `word`.
static struct frame script_take_bytes(const char **script, const struct peer *peer, char word[16]) {
    struct frame frame = {0};
    size_t start = 0;
    int used;
    while (sscanf(*script, "%15s%n", word, &used) == 1) {
        *script += used;
        if (strcmp(word, "crc") == 0) {
            frame_add_crc(&frame, start);
        } else if (strcmp(word, "|") == 0) {
            start = frame.length;
        } else if (peer && strcmp(word, "echo") == 0) {
            frame_add(&frame, peer->request.bytes, peer->request.length);
            start = frame.length;
        } else if (peer && (strcmp(word, "id") == 0 || strcmp(word, "old") == 0)) {
            frame_add(&frame, word[0] == 'i' ? peer->request.bytes : peer->old_id, 2);
        } else if (strspn(word, "0123456789ABCDEF") == 2) {
            frame.bytes[frame.length++] = (uint8_t)strtoul(word, NULL, 16);
        } else {
            return frame;
        }
    }
    word[0] = '\0';
    return frame;
}

struct frame frame_of(const char *script) {
    char word[16];
    return script_take_bytes(&script, NULL, word);
}

struct pdu pdu_of(const char *script) {
    struct frame frame = frame_of(script);
    struct pdu pdu = {.length = frame.length};
    memcpy(pdu.bytes, frame.bytes, frame.length);
    return pdu;
}

static bool is_readable(int fd, duration within) {
    return wait_until(fd, POLLIN, -1, clock_mono() + within).ready;
}

// Requests are written whole, so one read takes one.
static bool peer_await_request(struct peer *peer) {
    for (bool last_look = false;;) {
        if (is_readable(peer->listener, 0)) {
            peer_hang_up(peer);
            peer->fd = accept(peer->listener, NULL, NULL);
        }
        struct frame request = {0};
        if (is_readable(peer->fd, last_look ? SECOND : MILLISECOND)) {
            ssize_t length = read(peer->fd, request.bytes, FRAME_LIMIT);
            if (length <= 0) {
                peer_hang_up(peer);
                continue;
            }
            request.length = (size_t)length;
            memcpy(peer->old_id, peer->request.bytes, 2);
            peer->request = request;
            peer->request_at = clock_mono();
            peer->requests++;
            return true;
        }
        if (last_look) {
            return false;
        }
        last_look = peer->over;
    }
}

static void peer_send(struct peer *peer, const struct frame *frame) {
    if (frame->length > 0) {
        peer->spoke_at = clock_mono();
        (void)!write(peer->fd, frame->bytes, frame->length);
    }
}

static void *peer_perform(void *argument) {
    struct peer *peer = argument;
    char word[16];
    do {
        struct frame frame = script_take_bytes(&peer->script, peer, word);
        peer_send(peer, &frame);
        if (word[0] == '~') {
            usleep(1000 * (useconds_t)strtoul(word + 1, NULL, 10));
        } else if (strcmp(word, "close") == 0) {
            peer_hang_up(peer);
        } else if (strcmp(word, "?") == 0 && !peer_await_request(peer)) {
            break;
        }
        while (strcmp(word, "noise") == 0 && !peer->over) {
            peer_send(peer, &(struct frame){.bytes = {0x55}, .length = 1});
            usleep(1000);
        }
    } while (word[0]);
    return NULL;
}

enum answer_status peer_play(struct peer *peer, struct exchange exchange, const char *script) {
    char whole[1024];
    bool unasked = !script || strcmp(script, "noise") == 0;
    text_print(whole, sizeof(whole), "%s %s", unasked ? "" : "?", script ? script : "");
    peer->script = whole;
    peer->over = false;
    pthread_t thread;
    assert_int_equal(pthread_create(&thread, NULL, peer_perform, peer), 0);
    link_exchange(peer->link, &exchange, &peer->answer);
    peer->over = true;
    pthread_join(thread, NULL);
    peer->script = NULL;
    return peer->answer.status;
}

void peer_say(struct peer *peer, const char *script) {
    peer->script = script;
    peer_perform(peer);
    link_idle(peer->link, clock_mono() + 100 * MILLISECOND, -1);
}

uint16_t peer_value(const struct peer *peer) {
    return word_get(peer->answer.reply.bytes + 2);
}

void peer_plug(struct peer *peer) {
    peer->fd = posix_openpt(O_RDWR | O_NOCTTY);
    assert_int_equal(unlockpt(peer->fd), 0);
    // Held open, so that the pty does not hang up while the link is away.
    peer->slave = open(ptsname(peer->fd), O_RDWR | O_NOCTTY);
    assert_int_equal(symlink(ptsname(peer->fd), peer->path), 0);
}

void peer_hang_up(struct peer *peer) {
    if (peer->slave >= 0) {
        unlink(peer->path);
        close(peer->slave);
    }
    if (peer->fd >= 0) {
        close(peer->fd);
    }
    peer->fd = peer->slave = -1;
}

static void peer_listen(struct peer *peer) {
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof(address);
    peer->listener = socket(AF_INET, SOCK_STREAM, 0);
    assert_int_equal(bind(peer->listener, (struct sockaddr *)&address, size), 0);
    assert_int_equal(listen(peer->listener, 8), 0);
    assert_int_equal(getsockname(peer->listener, (struct sockaddr *)&address, &size), 0);
    text_print(peer->port, sizeof(peer->port), "%u", ntohs(address.sin_port));
    peer->settings.host = "127.0.0.1";
    peer->settings.port = peer->port;
}

struct peer *peer_create(enum transport transport) {
    signal(SIGPIPE, SIG_IGN);
    struct peer *peer = memory_alloc(1, sizeof(*peer));
    peer->settings.transport = transport;
    peer->fd = peer->listener = peer->slave = -1;
    if (transport == TRANSPORT_SERIAL) {
        text_print(peer->folder, sizeof(peer->folder), "/tmp/modgate-XXXXXX");
        assert_non_null(mkdtemp(peer->folder));
        text_print(peer->path, sizeof(peer->path), "%s/tty", peer->folder);
        peer->settings.path = peer->path;
        peer_plug(peer);
    } else {
        peer_listen(peer);
    }
    peer_relink(peer);
    return peer;
}

void peer_relink(struct peer *peer) {
    link_destroy(peer->link);
    peer->link = link_create(&peer->settings, -1);
}

void peer_destroy(struct peer *peer) {
    link_destroy(peer->link);
    peer_hang_up(peer);
    if (peer->listener >= 0) {
        close(peer->listener);
    }
    if (peer->folder[0]) {
        rmdir(peer->folder);
    }
    free(peer);
}

int peer_tear_down(void **state) {
    peer_destroy(*state);
    return 0;
}
