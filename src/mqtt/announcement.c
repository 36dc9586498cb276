#include "mqtt/announcement.h"

#include "base/hash.h"
#include "mqtt/entities.h"

#include <stdlib.h>
#include <string.h>

#define SETTLING_TIME (300 * MILLISECOND)
#define LONGEST_WAIT (20 * SECOND)

void announcement_init(struct announcement *announcement) {
    *announcement = (struct announcement){.platforms = json_object(), .due = NEVER};
}

void announcement_release(struct announcement *announcement) {
    json_decref(announcement->platforms);
}

void announcement_review(struct announcement *announcement, mono_time now) {
    if (announcement->due == NEVER) {
        announcement->due = now + SETTLING_TIME;
        announcement->latest = now + LONGEST_WAIT;
    }
}

void announcement_repeat(struct announcement *announcement, mono_time now) {
    announcement->hash = 0;
    announcement_review(announcement, now);
}

static void remember(struct announcement *announcement, json_t *components) {
    const char *key;
    json_t *component;
    json_object_foreach(components, key, component) {
        json_t *platform = json_object_get(component, "platform");
        if (json_is_string(platform)) {
            json_object_set(announcement->platforms, key, platform);
        }
    }
}

void announcement_recall(struct announcement *announcement, const struct message *message, mono_time now) {
    json_t *earlier = json_loadb(message->payload, message->length, 0, NULL);
    remember(announcement, json_object_get(earlier, "components"));
    json_decref(earlier);
    announcement_review(announcement, now);
}

static json_t *describe_device(const struct topics *topics, const struct device *device) {
    const struct profile *profile = device->profile;
    json_t *description =
        json_pack("{s[o] ss ss*}", "identifiers", json_sprintf("%s%s", topics->id_prefix.text, device->name),
                  "name", device->name, "model", profile->title);
    if (profile->model != NO_POINT && !(device->point_flags[profile->model] & POINT_EXCLUDED)) {
        struct reading model;
        device_get_reading(device, profile->model, &model);
        if (model.value.kind != VALUE_NULL) {
            json_object_set_new(description, "model_id", json_string(model.value.text));
        }
    }
    return description;
}

static void publish(struct announcement *announcement, struct client *client, const struct topics *topics,
                    const struct device *device, json_t *components) {
    json_t *message = json_pack(
        "{so s{ss ss} s[{ss} {ss}] ss sO}", "device", describe_device(topics, device), "origin", "name",
        "modgate", "sw_version", MODGATE_VERSION, "availability", "topic", topics->status.text, "topic",
        topic_of_status(topics, device->name).text, "availability_mode", "all", "components", components);
    char *text = json_dumps(message, JSON_COMPACT | JSON_REAL_PRECISION(15));
    uint64_t hash = hash_text(HASH_START, text);
    if (text && hash != announcement->hash) {
        client_publish(client, topic_of_discovery(topics, device->name).text, text, DELIVERY_STATE);
    }
    announcement->hash = hash;
    free(text);
    json_decref(message);
}

static json_t *find_awaited(const struct announcement *announcement, const struct device *device) {
    json_t *awaited = json_object(), *platform;
    const char *key;
    json_object_foreach(announcement->platforms, key, platform) {
        if (entities_await(device, key)) {
            json_object_set(awaited, key, platform);
        }
    }
    return awaited;
}

// Home Assistant keeps an entity that is merely left out. It removes one that has nothing but its platform.
static json_t *take_removals(struct announcement *announcement, json_t *awaited, json_t *components) {
    json_t *removals = json_object(), *platform;
    const char *key;
    void *next;
    json_object_foreach_safe(announcement->platforms, next, key, platform) {
        json_t *component = json_object_get(components, key);
        if (component ? !json_equal(json_object_get(component, "platform"), platform)
                      : !json_object_get(awaited, key)) {
            json_object_set_new(removals, key, json_pack("{sO}", "platform", platform));
            json_object_del(announcement->platforms, key);
        }
    }
    return removals;
}

static bool has_unread(const struct device *device) {
    for (uint32_t i = 0; i < device->profile->point_count; i++) {
        if (entities_await_point(device, i)) {
            return true;
        }
    }
    return false;
}

void announcement_send(struct announcement *announcement, struct client *client, const struct topics *topics,
                       const struct device *device, mono_time now) {
    announcement->due = NEVER;
    bool unread = has_unread(device);
    if (unread && device_state(device) != DEVICE_ONLINE) {
        return; // what the broker holds from an earlier run says more
    }
    if (unread && now < announcement->latest) {
        announcement->due = now + SETTLING_TIME;
        return;
    }
    // In this order, a point that is read meanwhile cannot seem to have gone.
    json_t *awaited = find_awaited(announcement, device);
    json_t *components = entities_describe(topics, device);
    json_t *removals = take_removals(announcement, awaited, components);
    if (json_object_size(removals) > 0) {
        json_object_update_missing(removals, components);
        publish(announcement, client, topics, device, removals);
    }
    publish(announcement, client, topics, device, components);
    remember(announcement, components);
    json_decref(removals);
    json_decref(awaited);
    json_decref(components);
}
