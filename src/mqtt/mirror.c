#include "mqtt/mirror.h"

#include "base/hash.h"
#include "mqtt/thermostat.h"
#include "mqtt/views.h"

#include <fnmatch.h>
#include <math.h>
#include <stdlib.h>

struct shown {
    double number; // NAN unless it was a good number
    double dead_band;
    const char *unit;
    enum quality quality;
};

struct mirror {
    struct device *device;
    struct client *client;
    const struct topics *topics;
    struct shown *points;
    bool *deciders;
    uint64_t *thermostat_hashes;
};

static double dead_band_of(const struct mqtt_config *config, const struct device *device, uint32_t index) {
    const struct point *point = &device->profile->points[index];
    // Whoever changes a set-point a little must see it change.
    if (point->is_enum || device->point_flags[index] & POINT_WRITABLE) {
        return 0;
    }
    for (size_t i = config->dead_band_count; i-- > 0;) {
        const struct dead_band *band = &config->dead_bands[i];
        if (fnmatch(band->device, device->name, 0) == 0 && fnmatch(band->point, point->name, 0) == 0) {
            return band->width * (1 - 1e-6); // 20.2 - 20.1 is a little less than 0.1
        }
    }
    return 0;
}

struct mirror *mirror_create(struct device *device, struct client *client, const struct topics *topics,
                             const struct mqtt_config *config) {
    const struct profile *profile = device->profile;
    struct mirror *mirror = memory_alloc(1, sizeof *mirror);
    mirror->device = device_retain(device);
    mirror->client = client;
    mirror->topics = topics;
    mirror->points = memory_alloc(profile->point_count, sizeof *mirror->points);
    for (uint32_t i = 0; i < profile->point_count; i++) {
        mirror->points[i] = (struct shown){.number = NAN, .dead_band = dead_band_of(config, device, i)};
    }
    mirror->deciders = views_find_deciders(profile);
    mirror->thermostat_hashes = memory_alloc(profile->thermostat_count, sizeof *mirror->thermostat_hashes);
    return mirror;
}

void mirror_destroy(struct mirror *mirror) {
    if (mirror) {
        device_release(mirror->device);
        free(mirror->thermostat_hashes);
        free(mirror->deciders);
        free(mirror->points);
        free(mirror);
    }
}

const struct device *mirror_device(const struct mirror *mirror) {
    return mirror->device;
}

bool mirror_shows(const struct device *device, uint32_t point) {
    return !(device->point_flags[point] & POINT_EXCLUDED) &&
           device->profile->points[point].access != ACCESS_COMMAND;
}

static void publish_reading(const struct mirror *mirror, uint32_t point, const struct reading *reading) {
    const struct device *device = mirror->device;
    struct buffer json = {0};
    buffer_add_text(&json, "{");
    reading_add_json_members(reading, &json);
    buffer_add_text(&json, "}");
    struct topic topic =
        topic_of_point(mirror->topics, device->name, device->profile->points[point].name, "");
    client_publish(mirror->client, topic.text, json.data, DELIVERY_READING);
    buffer_release(&json);
}

static void publish_thermostat(struct mirror *mirror, size_t index) {
    const struct device *device = mirror->device;
    const struct thermostat *thermostat = &device->profile->thermostats[index];
    struct buffer json = {0};
    thermostat_add_state(thermostat, device, &json);
    uint64_t hash = hash_text(HASH_START, json.data);
    if (hash != mirror->thermostat_hashes[index]) {
        struct topic topic = topic_of_thermostat(mirror->topics, device->name, thermostat->name, "");
        client_publish(mirror->client, topic.text, json.data, DELIVERY_READING);
    }
    mirror->thermostat_hashes[index] = hash;
    buffer_release(&json);
}

static bool proves_presence(enum quality quality) {
    return quality != QUALITY_PENDING && quality != QUALITY_UNSUPPORTED;
}

bool mirror_put(struct mirror *mirror, uint32_t point, const struct reading *reading) {
    const struct profile *profile = mirror->device->profile;
    struct shown *shown = &mirror->points[point];
    bool is_number = reading->quality == QUALITY_GOOD && reading->value.kind == VALUE_NUMBER;
    double number = is_number ? reading->value.number : NAN;
    bool held_back = fabs(number - shown->number) < shown->dead_band && reading->unit == shown->unit;
    bool changes_entities = mirror->deciders[point] || point == profile->model ||
                            reading->unit != shown->unit || !proves_presence(reading->quality) ||
                            !proves_presence(shown->quality);
    if (!held_back) {
        *shown = (struct shown){number, shown->dead_band, reading->unit, reading->quality};
    }
    if (!held_back && mirror_shows(mirror->device, point)) {
        publish_reading(mirror, point, reading);
    }
    for (size_t i = 0; i < profile->thermostat_count; i++) {
        if (!mirror->thermostat_hashes[i] || thermostat_state_needs(&profile->thermostats[i], point)) {
            publish_thermostat(mirror, i);
        }
    }
    return changes_entities;
}
