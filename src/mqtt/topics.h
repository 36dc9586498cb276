// The names of a site's topics, both ways.
#pragma once

#include "config/config.h"

enum {
    TOPIC_SIZE = 1024
};

struct topic {
    char text[TOPIC_SIZE];
};

struct topics {
    struct topic base;      // "modgate/SITE"
    struct topic status;    // of the site
    struct topic id_prefix; // a device's name completes its id in Home Assistant
    const char *site;
    const char *discovery_prefix; // NULL without Home Assistant
};

void topics_init(struct topics *topics, const struct config *config);
struct topic topic_of_status(const struct topics *topics, const char *device);
// `suffix` is "", "/set" or "/result".
struct topic topic_of_point(const struct topics *topics, const char *device, const char *point,
                            const char *suffix);
struct topic topic_of_thermostat(const struct topics *topics, const char *device, const char *thermostat,
                                 const char *suffix);
// For all devices of any maker, if `device` is NULL.
struct topic topic_of_discovery(const struct topics *topics, const char *device);
struct topic topic_of_birth(const struct topics *topics);

enum subject {
    SUBJECT_NONE,
    SUBJECT_STATUS,
    SUBJECT_POINT,
    SUBJECT_THERMOSTAT,
    SUBJECT_DISCOVERY,
    SUBJECT_BIRTH,
};

// What a topic is about.
struct address {
    enum subject subject;
    bool is_command;
    char device[256], name[256];
};

struct address topic_parse(const struct topics *topics, const char *topic);
