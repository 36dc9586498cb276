// What the benchmark's programs have in common. Times are nanoseconds of CLOCK_MONOTONIC.
#pragma once

#include <err.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <time.h>

#define MICROSECOND INT64_C(1000)
#define MILLISECOND (1000 * MICROSECOND)
#define SECOND (1000 * MILLISECOND)

static inline int64_t time_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * SECOND + now.tv_nsec;
}

static inline void sleep_until(int64_t time) {
    struct timespec until = {.tv_sec = (time_t)(time / SECOND), .tv_nsec = (long)(time % SECOND)};
    clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &until, NULL);
}

static inline void must(bool succeeded, const char *what) {
    if (!succeeded) {
        err(EXIT_FAILURE, "%s", what);
    }
}

// Takes a number, and the separator after it, from the front of the text.
static inline int take_number(char **text) {
    int number = (int)strtol(*text, text, 0);
    *text += **text != '\0';
    return number;
}

static inline unsigned word_at(const uint8_t *bytes) {
    return (unsigned)bytes[0] << 8 | bytes[1];
}

static inline uint8_t *word_put(uint8_t *bytes, unsigned word) {
    bytes[0] = (uint8_t)(word >> 8);
    bytes[1] = (uint8_t)word;
    return bytes + 2;
}

#define MEASUREMENT_PERIOD (100 * MILLISECOND)

// Even registers are measurements, with a new value in each period. Odd ones change once in 600 periods.
static inline unsigned register_value(unsigned address, int64_t period) {
    int64_t step = address % 2 ? (period + 7 * address) / 600 : period;
    return 200 + (unsigned)((step + address) % 97);
}
