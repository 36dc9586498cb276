// The far end of a link, on a real pty or socket, playing a script.
//
// A script is words: two hex digits for a byte; `crc` for the CRC of the frame so far; `|` to start another
// frame; `~16` to send all so far and pause for 16 ms; `echo` for the request; `id` and `old` for the
// transaction id of this request and of the one before; `?` to await another request; `close` to hang up;
// `noise` to send without pause until the exchange ends.
#pragma once

#include "../unit.h"
#include "modbus/link.h"

#include <stdatomic.h>

#define R "01 03 02 00 2A 39 9B" // unit 1 says 42
#define PATIENT (30 * SECOND)    // a time-out that must not expire
#define BRIEF (30 * MILLISECOND) // one that must
#define AMPLE (2 * SECOND)       // one that is sat out whole, and within which the peer must have spoken

struct peer {
    struct link_settings settings;
    struct link *link;
    struct answer answer; // of the last exchange
    struct frame request; // the last that came
    unsigned requests;
    mono_time request_at, spoke_at; // no earlier than it came; no later than the last bytes left
    int fd, listener, slave;
    char folder[32], path[48], port[8];
    const char *script;
    uint8_t old_id[2];
    atomic_bool over;
};

struct peer *peer_create(enum transport transport);
void peer_destroy(struct peer *peer);
int peer_tear_down(void **state);
// Makes a new link, after a change to `settings`.
void peer_relink(struct peer *peer);
void peer_plug(struct peer *peer);
void peer_hang_up(struct peer *peer);

// Runs one exchange against a script, which starts once a request has come. NULL expects no request.
enum answer_status peer_play(struct peer *peer, struct exchange exchange, const char *script);
// Plays a script now, between exchanges, and lets the link idle until it has taken it in.
void peer_say(struct peer *peer, const char *script);
// The first value in the last reply.
uint16_t peer_value(const struct peer *peer);

// For unit 1.
struct exchange reading(uint16_t address, uint16_t count, duration timeout);
struct exchange writing(uint8_t function, uint16_t address, uint16_t value, duration timeout);
// The bytes of a script without pauses.
struct frame frame_of(const char *script);
struct pdu pdu_of(const char *script);

#define assert_bytes(actual, script)                                                                         \
    do {                                                                                                     \
        struct frame expected = frame_of(script);                                                            \
        assert_int_equal((actual).length, expected.length);                                                  \
        assert_memory_equal((actual).bytes, expected.bytes, expected.length);                                \
    } while (0)

// A test whose state is the peer that its file's set_up() makes.
#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, peer_tear_down)
