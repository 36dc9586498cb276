// Trends of live points, in SQLite.
#pragma once

#include "config/config.h"
#include "store/store.h"

struct history;

// Records nothing until it is configured.
struct history *history_create(struct store *store);
// Starts, changes or, with NULL, stops recording; copies what it needs. Trouble with the file is logged and
// never stops the daemon.
void history_configure(struct history *history, const struct history_config *config);
void history_destroy(struct history *history);
