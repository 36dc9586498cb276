// The course of a scan: each unit id on each line setting. It has no clock and does no I/O.
#pragma once

#include "engine/scan/catalogue.h"
#include "engine/scan/dialogue.h"
#include "engine/scan/finding.h"

struct scan_progress {
    size_t done, total; // unit ids times line settings
    uint8_t unit_id;    // in hand
    struct line line;
    duration left;
};

// How a survey reaches the bus and its user.
struct surveyor {
    // As a prober's; it also gives the link's counters, and says why the scan must end.
    bool (*send)(void *context, const struct probe *probe, struct answer *answer, struct link_counters *link,
                 struct error *why);
    void (*advance)(void *context, const struct scan_progress *progress);
    void (*find)(void *context, const struct finding *finding);
    void (*warn)(void *context, const char *text);
    void *context;
};

// False if it ended early; only then does `why` count.
bool survey_run(const struct surveyor *surveyor, const struct catalogue *catalogue,
                const struct config *config, const struct bus_config *bus, const struct scan_order *order,
                struct error *why);
