// Starts one connection to the broker, and puts libmosquitto's failures into words.
#pragma once

#include "config/config.h"
#include "mqtt/library.h"

struct dial_options {
    const struct mqtt_config *config;
    const char *will_topic;
    bool old_protocol; // MQTT 3.1.1
    bool ipv4_only;
};

// Waits for the name look-up only. Returns a libmosquitto code.
int dial_broker(struct mosquitto *session, const struct dial_options *options);
// `number` is the errno that came with the code.
const char *dial_explain(int code, int number);
// Of the broker's refusal of a connection.
const char *dial_explain_refusal(int reason);
