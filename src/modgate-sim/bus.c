#include "modgate-sim/bus.h"

#include "modgate-sim/lock.h"
#include "modgate-sim/motion.h"
#include "modgate-sim/reads.h"
#include "modgate-sim/writes.h"

struct unit *bus_find(const struct bus *bus, uint8_t unit_id) {
    for (size_t i = 0; i < bus->unit_count; i++) {
        if (bus->units[i]->id == unit_id) {
            return bus->units[i];
        }
    }
    return NULL;
}

const struct scatter *bus_scatter(const struct unit *unit, uint8_t function) {
    for (size_t i = 0; unit && i < unit->profile->protocol.scatter_count; i++) {
        if (unit->profile->protocol.scatters[i].function == function) {
            return &unit->profile->protocol.scatters[i];
        }
    }
    return NULL;
}

bool bus_times_requests(const struct bus *bus) {
    for (size_t i = 0; i < bus->unit_count; i++) {
        if (bus->units[i]->profile->protocol.request_interval) {
            return true;
        }
    }
    return false;
}

// The rule by which the unit misses the request, or NULL. Like most devices, it does not insist on the
// standard's silence between frames; only on a longer one that its profile asks for.
static const char *broken_rule(const struct bus *bus, const struct unit *unit, struct arrival arrival) {
    const struct protocol *protocol = &unit->profile->protocol;
    mono_time now = arrival.latest.mono;
    if (arrival.baud && (protocol->silence || protocol->silence_characters > 0) &&
        now - bus->replied_at < profile_silence(unit->profile, &unit->line)) {
        return "silence";
    }
    return now < unit->deaf_until ? "write_pause" : now < unit->ready_at ? "request_interval" : NULL;
}

static bool unit_hears(const struct bus *bus, const struct unit *unit, struct arrival arrival) {
    if (lock_has_shut_port(unit)) {
        return false;
    }
    if (arrival.baud && arrival.baud != unit->line.baud) {
        unit_log(unit, "ignored a request at %u baud; it listens at %u", (unsigned)arrival.baud,
                 (unsigned)unit->line.baud);
        return false;
    }
    const char *rule = broken_rule(bus, unit, arrival);
    if (rule) {
        unit_log(unit, "ignored a request that came sooner than its %s allows", rule);
    }
    return !rule;
}

// Returns whether it was a write that the unit acknowledged.
static bool unit_answer(struct unit *unit, const struct pdu *request, struct instant now, struct pdu *reply) {
    const struct protocol *protocol = &unit->profile->protocol;
    uint8_t function = request->bytes[0];
    struct query query;
    uint16_t words[READ_BIT_LIMIT];
    uint8_t exception = query_parse(&query, request, bus_scatter(unit, function));
    if (query.writes) {
        unit->moves_at = 0; // a write to one field of a clock must meet the others up to date
    }
    motion_advance(unit, now);
    if (function >= LENGTH(protocol->functions) || !protocol->functions[function]) {
        exception = unit_refuse(unit, EXCEPTION_ILLEGAL_FUNCTION, "it has no function %u", function);
    } else if (exception) {
        unit_refuse(unit, exception, "a malformed request with function %u", function);
    } else {
        exception = query.writes ? writes_answer(unit, &query, now) : reads_answer(unit, &query, words);
    }
    if (exception) {
        exception_reply(function, exception, reply);
        return false;
    }
    query_reply(&query, words, reply);
    return query.writes;
}

static void wire_wait(const struct line *line, duration latency, size_t pdu_bytes, mono_time start) {
    duration frames = (duration)(pdu_bytes + 2 * RTU_OVERHEAD) * line_character_time(line);
    struct timespec rest =
        duration_to_timespec(start + frames + line_frame_gap(line) + latency - clock_mono());
    nanosleep(&rest, NULL);
}

bool bus_ask(struct bus *bus, struct unit *unit, const struct pdu *request, struct arrival arrival,
             struct pdu *reply) {
    if (!unit_hears(bus, unit, arrival)) {
        return false;
    }
    const struct protocol *protocol = &unit->profile->protocol;
    struct line line = unit->line; // the request may change it
    bool wrote = unit_answer(unit, request, arrival.latest, reply);
    if (bus->paced) {
        wire_wait(&line, protocol->latency, request->length + reply->length, arrival.latest.mono);
    }
    bus->replied_at = clock_mono();
    unit->ready_at = arrival.earliest + protocol->request_interval;
    unit->deaf_until = wrote && protocol->write_pause ? bus->replied_at + protocol->write_pause : 0;
    return true;
}

void bus_release(struct bus *bus) {
    while (bus->unit_count) {
        unit_destroy(bus->units[--bus->unit_count]);
    }
}
