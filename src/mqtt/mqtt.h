// The MQTT face.
#pragma once

#include "engine/engine.h"

struct mqtt;

// Retains the configuration. Connects in the background, and again whenever needed.
// The store must hold the configured devices for as long as it runs: what the store lacks is withdrawn.
struct mqtt *mqtt_create(struct config *config, struct store *store, struct engine *engine,
                         struct error *error);
// Waits for its writes in flight, and says `offline`.
void mqtt_destroy(struct mqtt *mqtt);
