// A connection to the broker that renews itself. The caller polls it, because libmosquitto's own loop uses
// select(). For one thread.
#pragma once

#include "config/config.h"

#include <poll.h>

struct message {
    const char *topic;
    const char *payload; // ends in a NUL, but may hold others
    size_t length;
    bool retained;
};

struct client_handlers {
    void (*connected)(void *context);
    void (*received)(void *context, const struct message *message);
    void *context;
};

enum delivery {
    DELIVERY_READING, // retained, QoS 0: each new connection sends them all again
    DELIVERY_STATE,   // retained, QoS 1
    DELIVERY_RESULT,  // not retained, QoS 1
};

struct client;

// The arguments must outlive it. `will_topic` gets "offline" when the connection breaks.
struct client *client_create(const struct mqtt_config *config, const char *site, const char *will_topic,
                             struct client_handlers handlers);
// Says "offline", and waits a moment for the broker to take what is left.
void client_destroy(struct client *client);

// Fills in what to poll for, and returns when client_work() is due even if nothing happens.
mono_time client_prepare(const struct client *client, struct pollfd *fd);
void client_work(struct client *client, short events);

// Connected, and the broker keeps up: there is room for what could as well be sent later.
bool client_is_ready(const struct client *client);
// So much waits for the broker that further messages may be dropped.
bool client_is_swamped(const struct client *client);
// An empty payload clears a retained topic. Without a connection the message is dropped.
void client_publish(struct client *client, const char *topic, const char *payload, enum delivery delivery);
// With MQTT 5, a message that was published with the retain flag always arrives with it.
void client_subscribe(struct client *client, const char *filter);
// Only what the broker had stored arrives as retained.
void client_subscribe_to_stored(struct client *client, const char *filter);
void client_unsubscribe(struct client *client, const char *filter);
