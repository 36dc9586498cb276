// Keeps a bus's statistics, and tells the log what they show.
#pragma once

#include "base/allowance.h"
#include "engine/stats.h"

enum {
    METER_SECONDS = 10
};

// Starts zeroed, but for its two times.
struct meter {
    mono_time began;
    struct bus_stats stats;
    struct meter_second {
        int64_t number;
        duration busy, latency_max;
    } seconds[METER_SECONDS + 1];
    mono_time behind_since;     // live rounds have waited without a break; or NEVER
    uint64_t missed_since_then; // live rounds
    struct allowance overload_lines, lateness_lines;
};

void meter_count(struct meter *meter, const char *bus, const struct exchange *exchange,
                 const struct answer *answer, const struct link_counters *counters, bool has_silence);
// `behind` is whether a live round waits for the wire, and `missed` how many more were left out.
void meter_watch_backlog(struct meter *meter, const char *bus, bool behind, uint64_t missed, mono_time now);
void meter_read(const struct meter *meter, mono_time now, struct bus_stats *stats);
