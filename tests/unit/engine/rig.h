// A bus in simulated time, with plain units at ids 1 to 8 on a 19200-baud wire.
#pragma once

#include "../unit.h"
#include "engine/bus.h"
#include "modbus/serve.h"

enum {
    RIG_UNITS = 9,
    RIG_REGISTERS = 4096
};

struct fake {
    uint16_t words[TABLE_COUNT][RIG_REGISTERS];
    bool missing[RIG_REGISTERS]; // of the holding table
    uint8_t refusal;             // its answer to a read of those: an exception, or 0 for silence
    bool dead, drops_writes;
    unsigned busy_for, loses_acks, loses_data;
    unsigned requests, failures, writes;
    unsigned reads_of[RIG_REGISTERS];
    mono_time last_heard;
    duration least_gap;
};

struct rig {
    char folder[32];
    struct config *config;
    struct bus bus;
    struct instant now;
    struct fake units[RIG_UNITS];
    bool unplugged;
    uint32_t lacking_baud; // that the adapter cannot be set to
    unsigned open_attempts;
    unsigned idle_turns; // in a row, with neither an exchange nor a wait
    // Called when a unit has heard a request, before it answers.
    void (*before_reply)(struct rig *rig, struct fake *unit, const struct query *query);
    void (*after_reply)(struct rig *rig);
};

extern bool rig_host_is_synchronised;

// `devices` is the body of that key; each is of the profile `p` on the bus `b`.
struct rig *rig_create(const char *profile, const char *devices);
void rig_destroy(struct rig *rig);
void rig_run(struct rig *rig, duration span);
struct device *rig_device(struct rig *rig, uint8_t unit_id);
struct reading rig_reading(struct rig *rig, uint8_t unit_id, const char *point);
// A job's `done`: sets its `context`.
void rig_mark_done(struct job *job);
// Queues a write of "name=value" pairs, ending in NULL. `context` is set once it is done.
struct job *rig_submit(struct rig *rig, uint8_t unit_id, const char *const *pairs);
void rig_await(struct rig *rig, const struct job *job);
// These two wait for the outcome.
enum outcome rig_read(struct rig *rig, uint8_t unit_id, const char *point);
enum outcome rig_write(struct rig *rig, uint8_t unit_id, const char *const *pairs);

#define TEST(name) static void name(__attribute__((unused)) void **state)
#define PAIRS(...) ((const char *const[]){__VA_ARGS__, NULL})
#define assert_shows(rig, unit_id, point, expected_quality, expected_text)                                   \
    do {                                                                                                     \
        struct reading shown = rig_reading(rig, unit_id, point);                                             \
        assert_string_equal(quality_names[shown.quality], expected_quality);                                 \
        assert_string_equal(shown.value.text, expected_text);                                                \
    } while (0)
