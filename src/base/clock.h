// Time, in nanoseconds. Schedules use the monotonic clock; the wall clock only labels readings.
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <time.h>

typedef int64_t duration;
typedef int64_t mono_time;
typedef int64_t wall_time; // since 1970, UTC

#define MICROSECOND ((duration)1000)
#define MILLISECOND (1000 * MICROSECOND)
#define SECOND (1000 * MILLISECOND)
#define MINUTE (60 * SECOND)
#define HOUR (60 * MINUTE)
#define DAY (24 * HOUR)
#define NEVER INT64_MAX

// One moment on both clocks: what pure code is given in place of a clock.
struct instant {
    mono_time mono;
    wall_time wall;
};

mono_time clock_mono(void);
wall_time clock_wall(void);
struct instant clock_now(void);
// Whether a time service keeps the host's wall clock right.
bool clock_is_synchronised(void);

enum {
    TIME_TEXT_SIZE = 32
};
// "2026-01-31T12:45:10.250Z"
void wall_time_format(wall_time time, char out[TIME_TEXT_SIZE]);
// "500 ms", "1.5 s", "10 min"
void duration_format(duration span, char out[TIME_TEXT_SIZE]);
// "500ms", "1.5 s", "30d" or "0".
bool duration_parse(const char *text, duration *span);
// A negative span gives zero.
struct timespec duration_to_timespec(duration span);

static inline int64_t time_min(int64_t a, int64_t b) {
    return a < b ? a : b;
}

static inline int64_t time_max(int64_t a, int64_t b) {
    return a > b ? a : b;
}
