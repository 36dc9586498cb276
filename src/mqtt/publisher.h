// Keeps the broker's retained topics equal to the store. It takes from the feed only as fast as the broker
// takes from it, so a slow broker gets the latest values and nothing queues up. For one thread.
#pragma once

#include "mqtt/client.h"
#include "mqtt/topics.h"
#include "store/store.h"

struct publisher;

// NULL if no descriptor is left. The arguments must outlive it.
struct publisher *publisher_create(struct client *client, const struct topics *topics, struct store *store,
                                   const struct mqtt_config *config);
void publisher_destroy(struct publisher *publisher);

// For each new connection: the broker may have forgotten everything.
void publisher_start(struct publisher *publisher);
// Takes any message that is no command.
void publisher_take(struct publisher *publisher, const struct address *address,
                    const struct message *message);
// Fills in what to poll for, and returns when to call it again even if nothing happens.
mono_time publisher_work(struct publisher *publisher, struct pollfd *fd);
