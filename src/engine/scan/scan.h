// Scans in the background: each has a thread that loads the profiles and waits for its exchanges.
// These functions are for one thread, and only scans_destroy() blocks it.
#pragma once

#include "engine/engine.h"
#include "engine/scan/survey.h"

struct scans;
struct scan;

enum scan_news_kind {
    NEWS_PROGRESS,
    NEWS_FINDING,
    NEWS_WARNING,
    NEWS_END
};

// What it points to lives until scan_leave().
struct scan_news {
    enum scan_news_kind kind;
    struct scan_progress progress;
    struct finding finding;
    struct error text; // the warning; or why the scan ended early, else ""
};

struct scans *scans_create(struct engine *engine);
// All scans must have been left. Waits for their exchanges in hand.
void scans_destroy(struct scans *scans);
bool scans_include(struct scans *scans, const char *bus);

// `bus` is a part of `config`, which is retained. The scan ends early once another configuration is in force.
struct scan *scan_start(struct scans *scans, struct config *config, const struct bus_config *bus,
                        const struct scan_order *order, struct error *error);
// Readable when there may be news.
int scan_fd(const struct scan *scan);
// False if there is none for now. Of the progress only the latest is kept.
bool scan_next(struct scan *scan, struct scan_news *news);
// Stops it if it still runs, and gives it up.
void scan_leave(struct scan *scan);
