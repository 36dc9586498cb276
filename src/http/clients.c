#include "http/clients.h"

#include <stdlib.h>

#define SURPLUS_TIME (2 * SECOND)
#define FIRST_REQUEST_TIME (10 * SECOND)
#define NEXT_REQUEST_TIME (CLIENT_SILENCE_SECONDS * SECOND)
#define ANSWER_TIME (2 * MINUTE)

struct client *clients_add(struct clients *clients, int socket, mono_time now) {
    struct client *client = memory_alloc(1, sizeof(*client));
    client->socket = socket;
    client->surplus = true;
    client->deadline = now + (clients_admit(clients, client) ? FIRST_REQUEST_TIME : SURPLUS_TIME);
    LIST_INSERT_HEAD(&clients->all, client, link);
    return client;
}

void clients_remove(struct clients *clients, struct client *client) {
    clients->admitted -= !client->surplus;
    LIST_REMOVE(client, link);
    call_release(&client->call);
    free(client);
}

bool clients_admit(struct clients *clients, struct client *client) {
    if (client->surplus && clients->admitted < CLIENT_LIMIT) {
        client->surplus = false;
        clients->admitted++;
    }
    return !client->surplus;
}

void clients_expire(struct clients *clients, mono_time now) {
    for (struct client *client = LIST_FIRST(&clients->all); client; client = LIST_NEXT(client, link)) {
        if (now >= client->deadline) {
            shutdown(client->socket, SHUT_RDWR); // the library then sees the end, and closes it
            client->deadline = NEVER;
        }
    }
}

bool clients_are_owed_answers(const struct clients *clients) {
    for (struct client *client = LIST_FIRST(&clients->all); client; client = LIST_NEXT(client, link)) {
        if (client->call.answered || client->call.resume) {
            return true;
        }
    }
    return false;
}

void client_note_handled(struct client *client, mono_time now) {
    client->deadline = client->call.resume || client->call.streams ? NEVER : now + ANSWER_TIME;
}

void client_note_idle(struct client *client, mono_time now) {
    client->deadline = now + NEXT_REQUEST_TIME;
}
