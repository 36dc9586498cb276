// The MQTT face.
#pragma once

#include "engine/engine.h"

struct mqtt;

// Retains the configuration. Connects in the background, and again whenever needed.
struct mqtt *mqtt_create(struct config *config, struct store *store, struct engine *engine,
                         struct error *error);
// Waits for its writes in flight, and says `offline`.
void mqtt_destroy(struct mqtt *mqtt);
