// The Home Assistant entities of a device's points and thermostats.
#pragma once

#include "mqtt/topics.h"
#include "store/device.h"

#include <jansson.h>

// A map from keys to components, for all that the unit is known to have. A key is the name of a point or a
// thermostat, perhaps followed by "-" and more.
json_t *entities_describe(const struct topics *topics, const struct device *device);
// Whether a point or a key may still get an entity, once the device has been read.
bool entities_await_point(const struct device *device, uint32_t point);
bool entities_await(const struct device *device, const char *key);
