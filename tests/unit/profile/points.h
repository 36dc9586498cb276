// Points built without the loader, and assertions on what the codec makes of them.
#pragma once

#include "../unit.h"
#include "profile/codec.h"

#include <math.h>

#define WORDS(...) ((const uint16_t[]){__VA_ARGS__})
#define assert_reads(point, text, ...) assert_string_equal(point_read(&(point), WORDS(__VA_ARGS__)), text)
#define assert_refuses(point, text, why) assert_contains(point_refusal(&(point), text), why)
#define assert_writes(point, text, ...)                                                                      \
    assert_memory_equal(point_write(&(point), text), WORDS(__VA_ARGS__), sizeof(WORDS(__VA_ARGS__)))

static inline struct point point_of(enum point_type type, uint16_t count) {
    return (struct point){.table = TABLE_HOLDING,
                          .type = type,
                          .count = count,
                          .zero_below = NAN,
                          .view = {.scale = {1, 0}, .min = NAN, .max = NAN, .step = NAN}};
}

static inline struct point point_scaled(enum point_type type, uint16_t count, int64_t digits,
                                        uint8_t decimals) {
    struct point point = point_of(type, count);
    point.view.scale = (struct decimal){digits, decimals};
    point.view.decimals = decimals;
    return point;
}

// As JSON, until the next call.
static inline const char *point_read(const struct point *point, const uint16_t *words) {
    static struct buffer json;
    struct value value;
    bool valid = codec_decode(point, &point->view, words, &value);
    assert_int_equal(valid, value.kind != VALUE_NULL);
    buffer_clear(&json);
    value_add_json(&value, &json);
    return buffer_text(&json);
}

static inline bool point_try(const struct point *point, const char *text, uint16_t *words,
                             struct error *error) {
    struct value value;
    assert_true(value_parse(&value, text));
    return codec_encode(point, &point->view, &value, 0, words, error);
}

// Over registers of 0, until the next call.
static inline const uint16_t *point_write(const struct point *point, const char *text) {
    static uint16_t words[POINT_REGISTER_LIMIT];
    struct error error;
    memset(words, 0, sizeof(words));
    if (!point_try(point, text, words, &error)) {
        fail_msg("%s: %s", text, error.text);
    }
    return words;
}

static inline const char *point_refusal(const struct point *point, const char *text) {
    static struct error error;
    uint16_t words[POINT_REGISTER_LIMIT] = {0x1234};
    if (point_try(point, text, words, &error)) {
        fail_msg("%s was accepted as %04X", text, words[0]);
    }
    assert_int_equal(words[0], 0x1234);
    return error.text;
}
