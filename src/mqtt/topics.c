#include "mqtt/topics.h"

#include "base/hash.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

PRINTF_LIKE(1) static struct topic topic_print(const char *format, ...) {
    struct topic topic;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(topic.text, sizeof topic.text, format, arguments);
    va_end(arguments);
    return topic;
}

// No "_" stays in the site, so that no two pairs of site and device give one id.
static struct topic id_prefix_of(const char *site) {
    struct topic plain = topic_print("%s", site);
    for (char *letter = plain.text; *letter; letter++) {
        *letter = isalnum((unsigned char)*letter) ? *letter : (char)'-';
    }
    if (strcmp(plain.text, site) == 0) {
        return topic_print("modgate_%s_", site);
    }
    return topic_print("modgate_%s-%08" PRIx32 "_", plain.text, (uint32_t)hash_text(HASH_START, site));
}

void topics_init(struct topics *topics, const struct config *config) {
    topics->base = topic_print("modgate/%s", config->site);
    topics->status = topic_print("%s/status", topics->base.text);
    topics->id_prefix = id_prefix_of(config->site);
    topics->site = config->site;
    topics->discovery_prefix = config->mqtt->home_assistant ? config->mqtt->discovery_prefix : NULL;
}

struct topic topic_of_status(const struct topics *topics, const char *device) {
    return topic_print("%s/devices/%s/status", topics->base.text, device);
}

struct topic topic_of_point(const struct topics *topics, const char *device, const char *point,
                            const char *suffix) {
    return topic_print("%s/devices/%s/points/%s%s", topics->base.text, device, point, suffix);
}

struct topic topic_of_thermostat(const struct topics *topics, const char *device, const char *thermostat,
                                 const char *suffix) {
    return topic_print("%s/devices/%s/thermostats/%s%s", topics->base.text, device, thermostat, suffix);
}

struct topic topic_of_discovery(const struct topics *topics, const char *device) {
    return topic_print("%s/device/%s%s/config", topics->discovery_prefix,
                       device ? topics->id_prefix.text : "", device ? device : "+");
}

struct topic topic_of_birth(const struct topics *topics) {
    return topic_print("%s/status", topics->discovery_prefix);
}

static bool skip(const char **rest, const char *start) {
    size_t length = strlen(start);
    bool found = strncmp(*rest, start, length) == 0;
    *rest += found ? length : 0;
    return found;
}

static bool take_level(const char **rest, char *level, size_t size) {
    size_t length = strcspn(*rest, "/");
    if (length == 0 || length >= size) {
        return false;
    }
    memcpy(level, *rest, length);
    level[length] = '\0';
    *rest += length;
    return true;
}

static enum subject parse_below_devices(const char *rest, struct address *address) {
    if (!take_level(&rest, address->device, sizeof address->device)) {
        return SUBJECT_NONE;
    }
    if (strcmp(rest, "/status") == 0) {
        return SUBJECT_STATUS;
    }
    enum subject subject = skip(&rest, "/points/")        ? SUBJECT_POINT
                           : skip(&rest, "/thermostats/") ? SUBJECT_THERMOSTAT
                                                          : SUBJECT_NONE;
    if (!take_level(&rest, address->name, sizeof address->name)) {
        return SUBJECT_NONE;
    }
    address->is_command = skip(&rest, "/set");
    return *rest ? SUBJECT_NONE : subject;
}

static enum subject parse_below_discovery(const struct topics *topics, const char *rest,
                                          struct address *address) {
    if (strcmp(rest, "/status") == 0) {
        return SUBJECT_BIRTH;
    }
    bool is_ours = skip(&rest, "/device/") && skip(&rest, topics->id_prefix.text) &&
                   take_level(&rest, address->device, sizeof address->device) && strcmp(rest, "/config") == 0;
    return is_ours ? SUBJECT_DISCOVERY : SUBJECT_NONE;
}

struct address topic_parse(const struct topics *topics, const char *topic) {
    struct address address = {0};
    const char *rest = topic;
    if (skip(&rest, topics->base.text) && skip(&rest, "/devices/")) {
        address.subject = parse_below_devices(rest, &address);
    } else if (topics->discovery_prefix && skip(&topic, topics->discovery_prefix)) {
        address.subject = parse_below_discovery(topics, topic, &address);
    }
    return address;
}
