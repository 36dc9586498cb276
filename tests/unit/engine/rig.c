#include "rig.h"

#include "base/file.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define LATENCY (5 * MILLISECOND)
#define SPIN_LIMIT 10
#define START_OF_2026 (1767225600 * SECOND)

bool rig_host_is_synchronised;

static bool is_synchronised(void) {
    return rig_host_is_synchronised;
}

static struct config *load(const char *folder, const char *profile, const char *devices) {
    char *profile_file = text_format("%s/p.yaml", folder), *file = text_format("%s/modgate.yaml", folder);
    char *yaml = text_format(
        "{profile_dirs: [.], buses: {b: {serial: /dev/none, baud: 19200}}, devices: {%s}}", devices);
    struct problems problems = {0};
    struct error error;
    assert_true(file_replace(profile_file, profile, strlen(profile), 0600, &error));
    struct config *config = config_parse(file, yaml, strlen(yaml), &problems);
    remove(profile_file);
    assert_string_equal(buffer_text(&problems.text), "");
    problems_release(&problems);
    free(yaml);
    free(file);
    free(profile_file);
    return config;
}

struct rig *rig_create(const char *profile, const char *devices) {
    struct rig *rig = memory_alloc(1, sizeof(*rig));
    text_print(rig->folder, sizeof(rig->folder), "/tmp/modgate-XXXXXX");
    assert_non_null(mkdtemp(rig->folder));
    rig->config = load(rig->folder, profile, devices);
    rig->now = (struct instant){.mono = HOUR, .wall = START_OF_2026};
    rig->bus.is_synchronised = is_synchronised;
    for (size_t i = 0; i < rig->config->device_count; i++) {
        const struct device_config *config = &rig->config->devices[i];
        uint8_t *flags = memory_alloc(config->profile->point_count, 1);
        struct device *device =
            device_create(config->name, "b", config->unit_id, config->profile, flags, NULL, NULL);
        bus_add(&rig->bus, station_create(config, rig->folder, device, rig->now.mono, rig->now.mono));
        rig->units[config->unit_id].refusal = EXCEPTION_ILLEGAL_ADDRESS;
        rig->units[config->unit_id].least_gap = NEVER;
        free(flags);
    }
    return rig;
}

void rig_destroy(struct rig *rig) {
    for (size_t i = 0; i < rig->bus.station_count; i++) {
        station_retire(rig->bus.stations[i], "the test is over", rig->now.mono);
    }
    rig_run(rig, MINUTE);
    assert_int_equal(rig->bus.station_count, 0);
    bus_release(&rig->bus);
    config_release(rig->config);
    rmdir(rig->folder);
    free(rig);
}

static void pass(struct rig *rig, duration span) {
    rig->now.mono += span;
    rig->now.wall += span;
}

static void refuse(const struct query *query, uint8_t exception, struct answer *answer) {
    answer->status = exception ? ANSWER_EXCEPTION : ANSWER_TIMEOUT;
    answer->exception = exception;
    exception_reply(query->function, exception, &answer->reply);
}

static void serve(struct fake *unit, const struct query *query, struct answer *answer) {
    uint16_t words[READ_BIT_LIMIT];
    for (size_t i = 0; i < query->count; i++) {
        size_t address = query->scatter ? query->words[i] : query->address + i;
        if (query->table == TABLE_HOLDING && unit->missing[address]) {
            refuse(query, unit->refusal, answer);
            return;
        }
        if (query->writes && !unit->drops_writes) {
            unit->words[query->table][address] = query->words[i];
        }
        unit->reads_of[address] += !query->writes && query->table == TABLE_HOLDING;
        words[i] = unit->words[query->table][address];
    }
    unit->writes += query->writes;
    query_reply(query, words, &answer->reply);
    unsigned *losses = query->writes ? &unit->loses_acks : &unit->loses_data;
    if (*losses > 0) {
        --*losses;
        answer->status = ANSWER_TIMEOUT;
    }
}

static void transact(struct rig *rig, const struct exchange *exchange, struct answer *answer) {
    struct fake *unit = &rig->units[exchange->unit_id];
    duration character = line_character_time(&exchange->line), gap = line_frame_gap(&exchange->line);
    struct query query;
    assert_int_equal(query_parse(&query, &exchange->request.pdu, exchange->request.scatter), 0);
    unit->least_gap = time_min(unit->least_gap, rig->now.mono - unit->last_heard);
    unit->last_heard = answer->started = rig->now.mono;
    unit->requests++;
    pass(rig, (duration)(exchange->request.pdu.length + 3) * character + gap);
    if (rig->before_reply) {
        rig->before_reply(rig, unit, &query);
    }
    if (unit->dead || unit->busy_for) {
        refuse(&query, unit->dead ? 0 : EXCEPTION_BUSY, answer);
        unit->busy_for -= !unit->dead;
    } else {
        serve(unit, &query, answer);
    }
    unit->failures += answer->status != ANSWER_OK;
    answer->latency = LATENCY + gap;
    pass(rig, answer->status == ANSWER_TIMEOUT ? exchange->timeout
                                               : LATENCY + (duration)(answer->reply.length + 3) * character);
}

void rig_run(struct rig *rig, duration span) {
    for (mono_time end = rig->now.mono + span; rig->now.mono < end;) {
        struct exchange exchange;
        struct answer answer = {.status = rig->unplugged ? ANSWER_NOT_SENT : ANSWER_OK, .why = {"no reply"}};
        mono_time wake = NEVER;
        if (!bus_next(&rig->bus, rig->now, &exchange, &wake)) {
            rig->idle_turns = wake > rig->now.mono ? 0 : rig->idle_turns + 1;
            assert_true(rig->idle_turns < SPIN_LIMIT);
            pass(rig, time_max(time_min(wake, end) - rig->now.mono, MICROSECOND));
            continue;
        }
        rig->open_attempts += rig->unplugged;
        answer.link_is_open = !rig->unplugged;
        if (exchange.line.baud == rig->lacking_baud) {
            answer.status = ANSWER_NOT_SENT;
        } else if (!rig->unplugged) {
            transact(rig, &exchange, &answer);
        }
        answer.finished = rig->now.mono;
        bus_hear(&rig->bus, &exchange, &answer, rig->now);
        if (rig->after_reply) {
            rig->after_reply(rig);
        }
        pass(rig, exchange.silence);
    }
}

struct device *rig_device(struct rig *rig, uint8_t unit_id) {
    return bus_station_at(&rig->bus, unit_id)->unit.device;
}

struct reading rig_reading(struct rig *rig, uint8_t unit_id, const char *point) {
    struct device *device = rig_device(rig, unit_id);
    struct reading reading;
    assert_int_not_equal(profile_find(device->profile, point), NO_POINT);
    device_get_reading(device, profile_find(device->profile, point), &reading);
    return reading;
}

void rig_mark_done(struct job *job) {
    job->context = job;
}

struct job *rig_submit(struct rig *rig, uint8_t unit_id, const char *const *pairs) {
    struct device *device = rig_device(rig, unit_id);
    struct job *job = job_create_write(device, "test");
    for (; *pairs; pairs++) {
        char *name = text_copy(*pairs), *text = strchr(name, '=');
        struct value value;
        *text++ = '\0';
        assert_true(value_parse(&value, text));
        job_add(job, profile_find(device->profile, name), &value);
        free(name);
    }
    job->done = rig_mark_done;
    bus_accept(&rig->bus, job, rig->now);
    return job;
}

void rig_await(struct rig *rig, const struct job *job) {
    for (mono_time end = rig->now.mono + 2 * MINUTE; !job->context; rig_run(rig, 10 * MILLISECOND)) {
        assert_true(rig->now.mono < end);
    }
}

static enum outcome finish(struct rig *rig, struct job *job) {
    rig_await(rig, job);
    enum outcome outcome = job->outcome;
    job_destroy(job);
    return outcome;
}

enum outcome rig_write(struct rig *rig, uint8_t unit_id, const char *const *pairs) {
    return finish(rig, rig_submit(rig, unit_id, pairs));
}

enum outcome rig_read(struct rig *rig, uint8_t unit_id, const char *point) {
    struct job *job = job_create_read(rig_device(rig, unit_id));
    job_add(job, profile_find(job->device->profile, point), NULL);
    job->done = rig_mark_done;
    bus_accept(&rig->bus, job, rig->now);
    return finish(rig, job);
}
