// Clears the retained topics of devices and points that are gone. The broker itself tells which there are, so
// this also finds those that went while the daemon was down.
#pragma once

#include "mqtt/client.h"
#include "mqtt/topics.h"
#include "store/store.h"

struct sweep {
    struct client *client;
    const struct topics *topics;
    struct store *store;
    mono_time ends; // or NEVER
};

// Asks for the site's retained messages.
void sweep_start(struct sweep *sweep, mono_time now);
// Call it at `ends`.
void sweep_end(struct sweep *sweep);
// Takes a retained message. False if it was cleared.
bool sweep_keeps(struct sweep *sweep, const struct address *address, const char *topic);
