// The open connections: their limit and their deadlines. The library's own time-out counts only silence,
// which a client that sends a byte now and then would never reach.
#pragma once

#include "http/call.h"

#include <sys/queue.h>

enum {
    CLIENT_LIMIT = 256,
    CLIENT_SURPLUS = 64, // let in past the limit, only to be told of it
    CLIENT_SILENCE_SECONDS = 30,
};

struct client {
    int socket;
    bool surplus;
    mono_time deadline;
    struct call call; // its `service` is NULL between requests
    LIST_ENTRY(client) link;
};

// Starts zeroed.
struct clients {
    LIST_HEAD(, client) all;
    size_t admitted;
};

struct client *clients_add(struct clients *clients, int socket, mono_time now);
void clients_remove(struct clients *clients, struct client *client);
// False if it is over the limit and no place has become free since it came.
bool clients_admit(struct clients *clients, struct client *client);
// Hangs up on those that are late.
void clients_expire(struct clients *clients, mono_time now);
// Whether a request has been taken whose answer is not yet sent.
bool clients_are_owed_answers(const struct clients *clients);

// Set the deadline for what the client must do next.
void client_note_handled(struct client *client, mono_time now);
void client_note_idle(struct client *client, mono_time now);
