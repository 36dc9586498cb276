#include "engine/meter.h"

#include "base/log.h"

// A time-out or two makes a backlog too, but a short one.
#define OVERLOAD_PATIENCE (5 * SECOND)
#define LINE_REFILL (6 * HOUR)
enum {
    LATENCY_SMOOTHING = 8
};

static struct meter_second *second_at(struct meter *meter, mono_time time) {
    int64_t number = time / SECOND;
    struct meter_second *second = &meter->seconds[number % (int64_t)LENGTH(meter->seconds)];
    if (second->number != number) {
        *second = (struct meter_second){.number = number};
    }
    return second;
}

static void add_busy(struct meter *meter, mono_time from, mono_time until) {
    for (from = time_max(from, until - METER_SECONDS * SECOND); from < until;) {
        mono_time end = time_min(until, (from / SECOND + 1) * SECOND);
        second_at(meter, from)->busy += end - from;
        from = end;
    }
}

static void add_latency(struct meter *meter, const struct answer *answer) {
    struct bus_stats *stats = &meter->stats;
    struct meter_second *second = second_at(meter, answer->finished);
    stats->latency += (answer->latency - stats->latency) / (stats->replies++ ? LATENCY_SMOOTHING : 1);
    stats->latency_total += answer->latency;
    second->latency_max = time_max(second->latency_max, answer->latency);
}

static void advise_on_lateness(struct meter *meter, const char *bus, const struct link_counters *counters,
                               mono_time now) {
    if (counters->late_replies > meter->stats.link.late_replies &&
        allowance_take(&meter->lateness_lines, 2, LINE_REFILL, now)) {
        char span[TIME_TEXT_SIZE];
        duration_format(counters->late_after, span);
        log_warning("bus %s: unit %u answered after %s, too late to be used; give it a longer `timeout`", bus,
                    counters->late_unit_id, span);
    }
}

void meter_count(struct meter *meter, const char *bus, const struct exchange *exchange,
                 const struct answer *answer, const struct link_counters *counters, bool has_silence) {
    struct bus_stats *stats = &meter->stats;
    if (!exchange->scanning) {
        advise_on_lateness(meter, bus, counters, answer->finished);
    }
    stats->link = *counters;
    stats->connected = answer->status != ANSWER_NOT_SENT && answer->status != ANSWER_CUT_OFF;
    if (stats->connected) {
        stats->last_error.text[0] = '\0';
    } else {
        stats->last_error = answer->why;
    }
    if (answer->status == ANSWER_NOT_SENT) {
        return;
    }
    stats->requests++;
    stats->exceptions += answer->status == ANSWER_EXCEPTION && !exchange->scanning;
    stats->timeouts += answer->status == ANSWER_TIMEOUT && !exchange->scanning;
    stats->bad_frames += answer->status == ANSWER_GARBLED;
    add_busy(meter, answer->started - (has_silence ? exchange->silence : 0), answer->finished);
    if (answer->status == ANSWER_OK || answer->status == ANSWER_EXCEPTION) {
        add_latency(meter, answer);
    }
}

void meter_watch_backlog(struct meter *meter, const char *bus, bool behind, uint64_t missed, mono_time now) {
    meter->stats.missed_polls += missed;
    meter->missed_since_then = behind ? meter->missed_since_then + missed : 0;
    meter->behind_since = behind ? time_min(meter->behind_since, now) : NEVER;
    bool overloaded = meter->missed_since_then > 0 && now - meter->behind_since > OVERLOAD_PATIENCE;
    if (overloaded && !meter->stats.overloaded &&
        allowance_take(&meter->overload_lines, 1, LINE_REFILL, now)) {
        log_warning(
            "bus %s is overloaded: live points are read less often than configured; lengthen `interval`, "
            "leave points out, or raise the baud rate",
            bus);
    }
    meter->stats.overloaded = overloaded;
}

void meter_read(const struct meter *meter, mono_time now, struct bus_stats *stats) {
    *stats = meter->stats;
    int64_t first = now / SECOND - METER_SECONDS;
    duration busy = 0, span = now - time_max(meter->began, first * SECOND);
    for (size_t i = 0; i < LENGTH(meter->seconds); i++) {
        if (meter->seconds[i].number >= first) {
            busy += meter->seconds[i].busy;
            stats->latency_max = time_max(stats->latency_max, meter->seconds[i].latency_max);
        }
    }
    stats->load = span > 0 ? (double)time_min(busy, span) / (double)span : 0;
}
