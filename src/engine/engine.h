// All buses, with a worker each. Safe from any thread.
#pragma once

#include "config/config.h"
#include "engine/job.h"
#include "engine/stats.h"
#include "engine/tap.h"
#include "store/store.h"

struct engine;

struct engine *engine_create(struct store *store);
// Starts, changes and stops workers and devices to match, and tells the store. What is unchanged runs on.
// From one thread only. False if a worker could not be started; the other buses run.
bool engine_configure(struct engine *engine, struct config *config, struct error *error);
// Lets each write in flight finish and completes all other jobs, now and later, as unavailable.
void engine_stop(struct engine *engine);
void engine_destroy(struct engine *engine);

// The configuration in force; release it with config_release().
struct config *engine_config(struct engine *engine);
// The one way to a device. Every job completes within a bounded time.
void engine_submit(struct engine *engine, struct job *job);
// False if there is no such bus.
bool engine_bus_stats(struct engine *engine, const char *bus, struct bus_stats *stats);
// False, naming the bus, if a worker is stuck. A dead device is no such case.
bool engine_is_progressing(struct engine *engine, struct error *error);

// Shows every bus's frames to `tap`, which must not block, until it is set to NULL.
void engine_set_tap(struct engine *engine, void (*tap)(const struct tapped *, void *), void *context);
