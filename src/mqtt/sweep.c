#include "mqtt/sweep.h"

#include "mqtt/mirror.h"
#include "mqtt/thermostat.h"

// MQTT does not mark the last retained message.
#define SWEEP_TIME (30 * SECOND)

static void for_each_filter(const struct sweep *sweep, void (*act)(struct client *, const char *)) {
    if (sweep->topics->discovery_prefix) {
        act(sweep->client, topic_of_discovery(sweep->topics, NULL).text);
    }
    act(sweep->client, topic_of_status(sweep->topics, "+").text);
    act(sweep->client, topic_of_thermostat(sweep->topics, "+", "+", "").text);
    act(sweep->client, topic_of_point(sweep->topics, "+", "+", "").text);
}

void sweep_start(struct sweep *sweep, mono_time now) {
    for_each_filter(sweep, client_subscribe_to_stored);
    sweep->ends = now + SWEEP_TIME;
}

void sweep_end(struct sweep *sweep) {
    for_each_filter(sweep, client_unsubscribe);
    sweep->ends = NEVER;
}

static bool device_has(const struct device *device, const struct address *address) {
    if (address->subject == SUBJECT_POINT) {
        uint32_t point = profile_find(device->profile, address->name);
        return point != NO_POINT && mirror_shows(device, point);
    }
    return address->subject != SUBJECT_THERMOSTAT || thermostat_find(device->profile, address->name);
}

bool sweep_keeps(struct sweep *sweep, const struct address *address, const char *topic) {
    struct error error;
    struct device *device = store_find(sweep->store, address->device, &error);
    bool exists = device && device_has(device, address);
    if (device) {
        device_release(device);
    }
    if (!exists) {
        client_publish(sweep->client, topic, "", DELIVERY_READING);
    }
    return exists;
}
