// The thread of one bus: the only one that touches its link and its stations.
#pragma once

#include "config/config.h"
#include "engine/job.h"
#include "engine/stats.h"
#include "engine/tap.h"
#include "store/store.h"

struct worker;

// It starts with no devices. Connecting is given up once `cancel_fd` is readable.
struct worker *worker_create(const struct bus_config *config, struct tap *tap, int cancel_fd,
                             struct error *error);
// Ends the thread of a worker that has been told to keep nothing.
void worker_destroy(struct worker *worker);
const char *worker_name(const struct worker *worker);

// Orders are carried out in the background, one at a time; worker_await() waits for that.
// Retires all devices but those in the roster, which may be NULL. Their jobs fail with `why`.
void worker_keep_only(struct worker *worker, const struct roster *roster, const char *why);
// Serves the bus's devices, as they stand in the roster. Those that it has already run on. Retains `site`.
// New devices are polled on a grid that starts at `origin`.
void worker_serve(struct worker *worker, struct config *site, const struct bus_config *config,
                  const struct roster *roster, mono_time origin);
void worker_await(struct worker *worker);

// False if the job has failed, as the queue is full; it has not been completed.
bool worker_submit(struct worker *worker, struct job *job);
void worker_get_stats(struct worker *worker, struct bus_stats *stats);
bool worker_is_progressing(const struct worker *worker);
