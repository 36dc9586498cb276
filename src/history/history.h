// Trends of live points, in SQLite.
#pragma once

#include "config/config.h"
#include "history/query.h"
#include "store/store.h"

struct history;

struct history_status {
    bool enabled;
    struct error trouble; // why nothing is being recorded; "" while all is well
    struct error note;    // where a damaged file was last set aside; or ""
    uint64_t size;        // of the file, in bytes
};

// Records nothing until it is configured.
struct history *history_create(struct store *store);
// Starts, changes or, with NULL, stops recording; copies what it needs. Trouble with the file is logged and
// never stops the daemon. From one thread only. Queries that it cuts short complete as unavailable.
void history_configure(struct history *history, const struct history_config *config);
void history_destroy(struct history *history);

// These two are safe from any thread, and never wait for the disk. Every query completes in a bounded time.
void history_submit(struct history *history, struct history_query *query);
void history_get_status(struct history *history, struct history_status *status);
