// What every unit test needs: cmocka, and random numbers that a seed makes repeatable.
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#define assert_contains(text, part)                                                                          \
    do {                                                                                                     \
        if (!strstr((text), (part))) {                                                                       \
            fail_msg("\"%s\" lacks \"%s\"", (text), (part));                                                 \
        }                                                                                                    \
    } while (0)

static inline uint64_t random_next(uint64_t *seed) {
    *seed = *seed * 6364136223846793005ULL + 1442695040888963407ULL;
    uint64_t mixed = (*seed ^ (*seed >> 32)) * 0xD6E8FEB86659FD93ULL;
    return mixed ^ (mixed >> 32);
}

static inline unsigned random_below(uint64_t *seed, unsigned limit) {
    return (unsigned)(random_next(seed) % limit);
}
