// What the broker has been told of one device's readings, which decides what to tell it next.
#pragma once

#include "mqtt/client.h"
#include "mqtt/topics.h"
#include "store/device.h"

struct mirror;

// Retains the device. The other arguments must outlive it.
struct mirror *mirror_create(struct device *device, struct client *client, const struct topics *topics,
                             const struct mqtt_config *config);
void mirror_destroy(struct mirror *mirror);
const struct device *mirror_device(const struct mirror *mirror);
// Publishes the reading, unless a dead band holds it back. True if it may change the device's entities.
bool mirror_put(struct mirror *mirror, uint32_t point, const struct reading *reading);
// Whether the point has a topic for its readings.
bool mirror_shows(const struct device *device, uint32_t point);
