// One device's discovery message for Home Assistant, and when to send it.
#pragma once

#include "mqtt/client.h"
#include "mqtt/topics.h"
#include "store/device.h"

#include <jansson.h>

struct announcement {
    json_t *platforms; // of the entities that Home Assistant has been told of, by key
    uint64_t hash;     // of the last message
    mono_time due;     // or NEVER
    mono_time latest;  // until then it waits for points that have not been read
};

void announcement_init(struct announcement *announcement);
void announcement_release(struct announcement *announcement);
// Something that the message depends on may have changed.
void announcement_review(struct announcement *announcement, mono_time now);
// Has it sent even if it is the same.
void announcement_repeat(struct announcement *announcement, mono_time now);
// Learns of the entities in a message from an earlier run, so that those that have gone are removed.
void announcement_recall(struct announcement *announcement, const struct message *message, mono_time now);
// Call it when it is due.
void announcement_send(struct announcement *announcement, struct client *client, const struct topics *topics,
                       const struct device *device, mono_time now);
