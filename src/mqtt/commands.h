// Turns messages on `…/set` into writes, and their outcomes into messages on `…/result`. For one thread.
#pragma once

#include "engine/engine.h"
#include "mqtt/client.h"
#include "mqtt/topics.h"

struct commands;

// `wake_fd` is an eventfd, which is written when there is something to report.
struct commands *commands_create(struct client *client, const struct topics *topics, struct store *store,
                                 struct engine *engine, int wake_fd);
// Only once none is in flight.
void commands_destroy(struct commands *commands);

void commands_subscribe(struct commands *commands);
void commands_take(struct commands *commands, const struct address *address, const struct message *message);
void commands_report(struct commands *commands);
// Refuses all further ones. True once none is in flight.
bool commands_stop(struct commands *commands);
