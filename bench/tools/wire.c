// wire [-d DEAD_UNIT] [-p ADDRESS=VALUE]...
//
// A pty that is paced like a 19200-baud RS-485 line with devices on it. Prints the pty's path, and then for
// each request: when it came, when its reply had ended (0 if there was none), the silence before it, and its
// bytes.
#include "tool.h"

#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <termios.h>
#include <unistd.h>

#define CHARACTER (11 * SECOND / 19200)
#define SILENCE (7 * CHARACTER / 2)
#define LATENCY (5 * MILLISECOND)
// The end of each wait is spun, so that a late wake-up is not charged to the master.
#define SPIN (300 * MICROSECOND)

enum {
    FRAME_SIZE = 1024,
    SCATTERED_READ = 0x43,
    SCATTERED_BASE = 0x7530
};

struct frame {
    uint8_t bytes[FRAME_SIZE];
    size_t length;
};

// Registers that were pinned or written keep their value.
static struct {
    bool is_set;
    uint16_t value;
} fixed[1 << 16];

static void register_set(unsigned address, unsigned value) {
    fixed[(uint16_t)address].is_set = true;
    fixed[(uint16_t)address].value = (uint16_t)value;
}

static unsigned register_get(unsigned address) {
    return fixed[(uint16_t)address].is_set ? fixed[(uint16_t)address].value
                                           : register_value(address, time_now() / MEASUREMENT_PERIOD);
}

static unsigned frame_crc(const struct frame *frame) {
    unsigned crc = 0xFFFF;
    for (size_t i = 0; i < frame->length; i++) {
        crc ^= frame->bytes[i];
        for (int bit = 0; bit < 8; bit++) {
            crc = crc & 1 ? crc >> 1 ^ 0xA001 : crc >> 1;
        }
    }
    return crc;
}

// Reads no further than the request's end, and returns when it began.
static int64_t receive(int fd, struct frame *request) {
    int64_t began = 0;
    request->length = 0;
    for (size_t whole = 6; request->length < whole;) {
        ssize_t got = read(fd, request->bytes + request->length, whole - request->length);
        must(got > 0, "read");
        began = began ? began : time_now();
        request->length += (size_t)got;
        if (request->length >= 3) {
            whole = request->bytes[1] == SCATTERED_READ ? 5U + request->bytes[2] : 8;
        }
    }
    if (frame_crc(request) != 0) {
        errx(EXIT_FAILURE, "a request is damaged, or has a function that the wire lacks");
    }
    return began;
}

static void answer(const struct frame *request, struct frame *reply) {
    const uint8_t *asked = request->bytes;
    unsigned address = word_at(asked + 2), count = word_at(asked + 4);
    *reply = (struct frame){.bytes = {asked[0], asked[1], asked[2]}};
    uint8_t *end = reply->bytes + 3;
    if (asked[1] == 1 && count <= 2000) {
        reply->bytes[2] = (uint8_t)((count + 7) / 8);
        end += reply->bytes[2];
    } else if ((asked[1] == 3 || asked[1] == 4) && count <= 125) {
        reply->bytes[2] = (uint8_t)(2 * count);
        for (unsigned i = 0; i < count; i++) {
            end = word_put(end, register_get(address + i));
        }
    } else if (asked[1] == 6) {
        register_set(address, count);
        end = word_put(word_put(reply->bytes + 2, address), count);
    } else if (asked[1] == SCATTERED_READ) {
        for (unsigned i = 0; i < asked[2]; i++) {
            end = word_put(end, register_get(SCATTERED_BASE + asked[3 + i]));
        }
    } else {
        reply->bytes[1] |= 0x80;
        reply->bytes[2] = 1;
    }
    reply->length = (size_t)(end - reply->bytes);
    unsigned crc = frame_crc(reply);
    reply->bytes[reply->length++] = (uint8_t)crc;
    reply->bytes[reply->length++] = (uint8_t)(crc >> 8);
}

// Hands the frame over when its last character would have arrived, and returns that time.
static int64_t deliver(int fd, const struct frame *reply, int64_t start) {
    int64_t end = start + (int64_t)reply->length * CHARACTER, now;
    sleep_until(end - SPIN);
    while ((now = time_now()) < end) {
    }
    must(write(fd, reply->bytes, reply->length) == (ssize_t)reply->length, "write");
    return now;
}

static void report(const struct frame *request, int64_t came, int64_t ended, int64_t gap) {
    printf("%" PRId64 " %" PRId64 " %" PRId64 " ", came, ended, gap);
    for (size_t i = 0; i < request->length - 2; i++) {
        printf("%02x", request->bytes[i]);
    }
    putchar('\n');
}

static void serve(int fd, int dead_unit) {
    for (int64_t busy_until = 0;;) {
        struct frame request, reply;
        int64_t came = receive(fd, &request), gap = came - busy_until, ended = 0;
        // A master that keeps no silence gains nothing by it, and is not punished either.
        busy_until = (gap < SILENCE ? busy_until + SILENCE : came) + (int64_t)request.length * CHARACTER;
        if (request.bytes[0] != dead_unit) {
            answer(&request, &reply);
            busy_until = ended = deliver(fd, &reply, busy_until + SILENCE + LATENCY);
        }
        report(&request, came, ended, gap);
    }
}

static int open_pty(void) {
    int fd = posix_openpt(O_RDWR | O_NOCTTY);
    must(fd >= 0 && grantpt(fd) == 0 && unlockpt(fd) == 0, "pty");
    // The far end stays open, so that masters can come and go.
    int far_end = open(ptsname(fd), O_RDWR | O_NOCTTY);
    struct termios settings;
    must(far_end >= 0 && tcgetattr(far_end, &settings) == 0, "pty");
    cfmakeraw(&settings);
    must(tcsetattr(far_end, TCSANOW, &settings) == 0, "pty");
    return fd;
}

int main(int argc, char **argv) {
    int dead_unit = -1;
    for (int option; (option = getopt(argc, argv, "d:p:")) != -1;) {
        if (option == 'd') {
            dead_unit = take_number(&optarg);
        } else if (option == 'p') {
            int address = take_number(&optarg);
            register_set((unsigned)address, (unsigned)take_number(&optarg));
        } else {
            return EXIT_FAILURE;
        }
    }
    prctl(PR_SET_TIMERSLACK, 1UL);
    setlinebuf(stdout);
    int fd = open_pty();
    puts(ptsname(fd));
    serve(fd, dead_unit);
}
