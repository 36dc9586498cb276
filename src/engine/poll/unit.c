#include "engine/poll/unit.h"

#include "base/log.h"
#include "engine/poll/holes.h"
#include "engine/poll/terms.h"

#include <stdlib.h>

#define FIRST_BUSY_PAUSE (100 * MILLISECOND)
#define FIRST_RETRY_GAP (15 * SECOND)
#define RETRY_ALL_PERIOD HOUR
#define LINE_REFILL HOUR
enum {
    BUSY_LIMIT = 4,
    LINE_BURST = 3,
    LATENCY_SMOOTHING = 8
};

void unit_init(struct unit *unit, const struct device_config *config, struct device *device, mono_time now) {
    *unit = (struct unit){
        .config = config,
        .device = device,
        // Whoever spoke to the device last, an earlier run perhaps, may have done so a moment ago.
        .free_at = now + config->profile->protocol.request_interval,
        .latency = terms_latency(config),
        .phase = UNIT_PROBING,
        .refresh_at = NEVER,
        .retry_at = now + RETRY_ALL_PERIOD,
        .retry_all_at = now + RETRY_ALL_PERIOD,
        .retry_gap = RETRY_ALL_PERIOD,
    };
    mirror_init(&unit->mirror, device, config->points);
    unit->mirror.tariff = terms_tariff(config, unit->latency);
    for (uint32_t point = 0; point < device->profile->point_count; point++) {
        unit->phase = mirror_is_polled(&unit->mirror, point) ? UNIT_FREE : unit->phase;
    }
}

void unit_release(struct unit *unit) {
    mirror_release(&unit->mirror);
}

static void refresh_settings(struct mirror *mirror) {
    for (uint32_t point = 0; point < mirror->profile->point_count; point++) {
        if (!mirror->wishes[point].live) {
            mirror_owe(mirror, point);
        }
    }
}

void unit_tick(struct unit *unit, mono_time now, mono_time *wake) {
    if (now >= unit->refresh_at) {
        refresh_settings(&unit->mirror);
        unit->refresh_at = NEVER;
    }
    if (now >= unit->retry_at) {
        holes_retry(&unit->mirror, now >= unit->retry_all_at);
        unit->retry_all_at = now >= unit->retry_all_at ? now + RETRY_ALL_PERIOD : unit->retry_all_at;
        unit->retry_gap = time_min(2 * unit->retry_gap, RETRY_ALL_PERIOD);
        unit->retry_at = time_min(now + unit->retry_gap, unit->retry_all_at);
    }
    *wake = time_min(*wake, time_min(unit->retry_at, unit->refresh_at));
}

static void enter(struct unit *unit, enum unit_phase phase) {
    unit->phase = phase;
    unit->tries = 0;
}

static bool read_clears(const struct read *read, const struct profile *profile) {
    const struct cell *cell = profile_cell(profile, read->table, read->address);
    for (size_t i = 0; cell && i < cell->points.count; i++) {
        if (profile->points[cell->points.items[i]].read_clears) {
            return true;
        }
    }
    return false;
}

void unit_begin_read(struct unit *unit, const struct read *read) {
    enter(unit, UNIT_READING);
    unit->read = *read;
    unit->has_read = true;
    // If only the reply is lost, a second try would bring what the first has left.
    unit->last_try = read_clears(read, unit->mirror.profile);
    unit->garbled = false;
    unit->busy_replies = 0;
}

void unit_suspect(struct unit *unit) {
    enter(unit, UNIT_PROBING);
    unit->has_read = false;
}

// How well a point serves as a probe; 0 if not at all.
static int probe_merit(const struct unit *unit, uint32_t index) {
    const struct point *point = &unit->mirror.profile->points[index];
    const struct point_state *state = &unit->mirror.points[index];
    const struct read *read = &unit->read;
    if (point->access == ACCESS_COMMAND || point->read_clears || state->absent) {
        return 0;
    }
    bool in_doubt = unit->has_read && point->table == read->table && point->address >= read->address &&
                    point->address < read->address + read->count;
    if (state->standing == STANDING_PROVEN) {
        return in_doubt ? 4 : 5;
    }
    if (mirror_is_refused(&unit->mirror, index) || point->present.count > 0) {
        return 1;
    }
    return mirror_is_polled(&unit->mirror, index) ? 3 : 2;
}

// Equally good points take turns, since the device may ignore some.
static const struct point *choose_probe(struct unit *unit) {
    const struct profile *profile = unit->mirror.profile;
    uint32_t best = NO_POINT;
    int best_merit = 0;
    for (size_t i = 0; i < profile->point_count; i++) {
        uint32_t index = (uint32_t)((unit->probe_point + i) % profile->point_count);
        int merit = probe_merit(unit, index);
        best = merit > best_merit ? index : best;
        best_merit = merit > best_merit ? merit : best_merit;
    }
    if (best == NO_POINT) {
        return NULL;
    }
    unit->probe_point = best;
    return &profile->points[best];
}

void unit_pace(struct unit *unit, const struct exchange *exchange, const struct answer *answer) {
    const struct protocol *protocol = &unit->mirror.profile->protocol;
    if (answer->status != ANSWER_NOT_SENT) {
        // Counted from the reply, as the moment at which the device heard the request is not known.
        duration pause = function_writes(exchange->request.pdu.bytes[0]) ? protocol->write_pause : 0;
        unit->free_at =
            time_max(unit->free_at, answer->finished + time_max(pause, protocol->request_interval));
    }
}

static void note_trouble(struct unit *unit, const char *why, wall_time time) {
    device_begin(unit->device);
    device_set_error(unit->device, why, time);
    device_end(unit->device);
}

void unit_go_offline(struct unit *unit, const char *why, struct instant now) {
    note_trouble(unit, why, now.wall);
    if (unit->health.state == DEVICE_ONLINE) {
        mirror_forget(&unit->mirror);
    }
    health_fail(&unit->health, unit->device, why, unit->config->timeout, now);
    unit_suspect(unit);
}

// Numbers from 30001 and from 40001 are often the first input and holding registers of a manual.
static bool looks_like_reference(const struct point *point, const struct profile *profile) {
    int first = point->table == TABLE_INPUT ? 30001 : 40001;
    int number = point->address - profile->protocol.address_offset;
    return !table_holds_bits(point->table) && number >= first && number < first + 9999;
}

static void report(struct unit *unit, enum lesson lesson, const char *cause, struct instant now) {
    const struct profile *profile = unit->mirror.profile;
    const struct point *point = &profile->points[unit->mirror.list[0]];
    bool hint = lesson == LESSON_LACKING && looks_like_reference(point, profile);
    // A profile that forbids gaps is of a device whose units differ: a missing point is nothing to mend.
    if (lesson == LESSON_NOTHING_FINAL ||
        (lesson == LESSON_LACKING && !hint && !profile->protocol.read_gaps)) {
        return;
    }
    char registers[128];
    struct error why;
    read_describe(&unit->read, profile, registers, sizeof(registers));
    error_set(&why, "the read of %s (%s) %s%s", registers, point->name, cause,
              hint
                  ? "; profiles hold wire addresses, so if the manual uses 3xxxx or 4xxxx notation, subtract "
                    "30001 or 40001"
                  : "");
    note_trouble(unit, why.text, now.wall);
    if (allowance_take(&unit->lines, LINE_BURST, LINE_REFILL, now.mono)) {
        log_warning("%s: %s", unit->device->name, why.text);
    }
}

static void learn(struct unit *unit, enum failure failure, const char *cause, struct instant now) {
    enum lesson lesson = holes_learn(&unit->mirror, &unit->read, failure, now.wall);
    if (lesson == LESSON_WITHDRAWN && allowance_take(&unit->quick_retries, 2, RETRY_ALL_PERIOD, now.mono)) {
        unit->retry_gap = FIRST_RETRY_GAP;
        unit->retry_at = time_min(unit->retry_at, now.mono + FIRST_RETRY_GAP);
    }
    report(unit, lesson, cause, now);
    enter(unit, UNIT_FREE);
}

static enum failure failure_of(const struct answer *answer) {
    switch (answer->exception) {
    case EXCEPTION_ILLEGAL_FUNCTION:
        return FAILURE_NO_FUNCTION;
    case EXCEPTION_ILLEGAL_ADDRESS:
    case EXCEPTION_ILLEGAL_VALUE:
        return FAILURE_NO_ADDRESS;
    default:
        return answer_is_busy(answer) ? FAILURE_BUSY : FAILURE_CANNOT_GIVE;
    }
}

static void hear_exception(struct unit *unit, const struct answer *answer, struct instant now) {
    if (answer_is_busy(answer) && unit->busy_replies < BUSY_LIMIT) {
        unit->free_at = time_max(unit->free_at, now.mono + (FIRST_BUSY_PAUSE << unit->busy_replies++));
        return;
    }
    struct error cause;
    answer_explain(answer, unit->mirror.profile, &cause);
    error_prefix(&cause, "was refused");
    unit->exception = answer->exception;
    learn(unit, failure_of(answer), cause.text, now);
}

static void track_latency(struct unit *unit, duration latency) {
    unit->latency += (latency - unit->latency) / LATENCY_SMOOTHING;
    struct tariff tariff = terms_tariff(unit->config, unit->latency);
    if (llabs(tariff.request - unit->mirror.tariff.request) > unit->mirror.tariff.request / 8) {
        unit->mirror.tariff = tariff;
        unit->mirror.version++;
    }
}

static void hear_data(struct unit *unit, const struct exchange *exchange, const struct answer *answer,
                      struct instant now) {
    uint16_t words[READ_BIT_LIMIT];
    reply_words(&exchange->request, &answer->reply, words);
    mirror_take(&unit->mirror, &unit->read, words, now.wall);
    track_latency(unit, answer->latency);
    if (unit->mirror.identity_changed) {
        log_notice("%s has changed its identity; its registers are learnt anew", unit->device->name);
        holes_unlearn(&unit->mirror);
    }
    enter(unit, UNIT_FREE);
}

// The device lives. It may have been away for a moment, so the read gets one more try before it is blamed.
static void hear_probe_reply(struct unit *unit, struct instant now) {
    if (!unit->has_read) {
        enter(unit, UNIT_FREE);
    } else if (!unit->last_try) {
        enter(unit, UNIT_READING);
        unit->last_try = true;
    } else if (unit->garbled) {
        unit->exception = 0;
        learn(unit, FAILURE_GARBLED,
              "gets no valid reply, though others do; check the wiring and termination", now);
    } else {
        unit->exception = 0;
        learn(unit, FAILURE_IGNORED,
              "gets no reply, though others do; the device may lack it, or need a longer timeout", now);
    }
}

bool unit_request(struct unit *unit, struct instant now, struct exchange *exchange) {
    terms_apply(unit->config, exchange);
    if (unit->phase == UNIT_READING) {
        read_to_request(&unit->read, unit->mirror.profile, &exchange->request);
        return true;
    }
    const struct point *point = choose_probe(unit);
    if (!point) {
        health_succeed(&unit->health, unit->device, now);
        hear_probe_reply(unit, now);
        return false;
    }
    request_read(&exchange->request, point->table, point->address, point->count);
    exchange->probing = unit->health.state == DEVICE_OFFLINE;
    return true;
}

static void hear_nothing(struct unit *unit, const struct answer *answer, struct instant now) {
    bool patient = unit->health.state != DEVICE_OFFLINE &&
                   (unit->phase == UNIT_READING ? !unit->last_try : !unit->has_read);
    unit->garbled |= unit->phase == UNIT_READING && answer->status == ANSWER_GARBLED;
    unit->probe_point += unit->phase == UNIT_PROBING;
    if (patient && unit->tries++ < unit->config->retries) {
        return;
    }
    if (unit->phase == UNIT_READING) {
        enter(unit, UNIT_PROBING);
        return;
    }
    struct error why;
    answer_explain(answer, unit->mirror.profile, &why);
    unit_go_offline(unit, why.text, now);
}

void unit_hear(struct unit *unit, const struct exchange *exchange, const struct answer *answer,
               struct instant now) {
    if (!answer_is_from_device(answer)) {
        hear_nothing(unit, answer, now);
        return;
    }
    if (unit->health.state == DEVICE_OFFLINE) {
        holes_retry(&unit->mirror, true);
        unit->has_returned = true;
    }
    health_succeed(&unit->health, unit->device, now);
    if (unit->phase == UNIT_PROBING) {
        hear_probe_reply(unit, now);
    } else if (answer->status == ANSWER_EXCEPTION) {
        hear_exception(unit, answer, now);
    } else {
        hear_data(unit, exchange, answer, now);
    }
}
