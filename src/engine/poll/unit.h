// A device as its worker sees it: it carries one read at a time through retries, and tells a dead device
// from a read that the device ignores by probing it with another.
#pragma once

#include "engine/poll/health.h"
#include "engine/poll/mirror.h"

enum unit_phase {
    UNIT_FREE,
    UNIT_READING,
    UNIT_PROBING // what a probe brings is never shown: it may be the late reply to another read
};

struct unit {
    const struct device_config *config;
    struct device *device;
    struct mirror mirror;
    struct health health;
    mono_time free_at; // by the device's timing rules
    duration latency;

    enum unit_phase phase;
    struct read read;
    bool has_read;  // a probe is about `read`
    bool last_try;  // `read` is not sent again if it goes unanswered
    bool garbled;   // something came back to `read`
    unsigned tries; // that have failed in this phase
    unsigned busy_replies;
    uint32_t probe_point;

    bool has_returned;    // from being offline; for the owner to clear
    uint8_t exception;    // with which the last read failed, or 0
    mono_time refresh_at; // when a command has had its time, and may have changed any setting; or NEVER
    mono_time retry_at, retry_all_at;
    duration retry_gap;
    struct allowance quick_retries, lines;
};

void unit_init(struct unit *unit, const struct device_config *config, struct device *device, mono_time now);
void unit_release(struct unit *unit);
// Has settings and refused points read again when it is time, and lowers `wake` to the next such time.
void unit_tick(struct unit *unit, mono_time now, mono_time *wake);

void unit_begin_read(struct unit *unit, const struct read *read);
// Has the device probed before anything else is read.
void unit_suspect(struct unit *unit);
// The request of a unit that is not free. False if it has nothing to be probed with, and counts as online.
bool unit_request(struct unit *unit, struct instant now, struct exchange *exchange);
void unit_hear(struct unit *unit, const struct exchange *exchange, const struct answer *answer,
               struct instant now);
// Keeps the device's timing rules after any exchange with it.
void unit_pace(struct unit *unit, const struct exchange *exchange, const struct answer *answer);
void unit_go_offline(struct unit *unit, const char *why, struct instant now);
