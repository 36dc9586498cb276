// What a write of a device's address or line settings means for reaching it. Pure.
#pragma once

#include "config/config.h"
#include "profile/value.h"

// Turns the exchange to where the device will be. False if that is where it is now, or cannot be told.
bool relocation_follow(const struct device_config *config, const struct point *point,
                       const struct value *value, struct exchange *exchange);
// Whether the new unit id is free on the bus.
bool relocation_is_free(const struct device_config *config, const struct point *point,
                        const struct value *value, struct error *why);
// What to put in the configuration.
void relocation_advise(const struct device_config *config, const struct point *point,
                       const struct value *value, struct error *advice);
