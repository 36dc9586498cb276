// The Modbus/TCP face, through which other masters share the buses.
#pragma once

#include "engine/engine.h"

struct proxy;

// Retains the configuration.
struct proxy *proxy_create(struct config *config, struct store *store, struct engine *engine,
                           struct error *error);
// Waits for its jobs in flight.
void proxy_destroy(struct proxy *proxy);
