// The connection to one bus. It opens itself when needed, and is used by one thread.
#pragma once

#include "modbus/exchange.h"

struct link;

// Copies the settings and opens nothing. Connecting is given up once `cancel_fd` (or -1) is readable.
struct link *link_create(const struct link_settings *settings, int cancel_fd);
void link_destroy(struct link *link);

// Opens the link if need be, keeps silence, sends once, and waits for the reply.
void link_exchange(struct link *link, const struct exchange *exchange, struct answer *answer);
// When the silence or guard time after the last exchange ends.
mono_time link_free_at(const struct link *link);
// Sleeps until `until` (or NEVER) or until `wake_fd` is readable, and returns whether it is. Meanwhile it
// drains stray bytes, and closes a port or connection that has gone away.
bool link_idle(struct link *link, mono_time until, int wake_fd);
struct link_counters link_counters(const struct link *link);
