// Calls to the daemon's REST API. A path starts after /api/v1.
#pragma once

#include "modgatectl/failure.h"
#include "modgatectl/target.h"

struct client;

// The target must outlive the client. With `as_json`, failures are reported to scripts too.
struct client *client_create(const struct target *target, bool as_json);
void client_destroy(struct client *client);

// Adds `prefix` as it is, then the user's `text` escaped: ("/devices/", name), ("?points=", globs).
void path_add(struct buffer *path, const char *prefix, const char *text);

// Returns the answer, which the caller releases, or NULL after a failure. `body` may be NULL.
json_t *client_call(struct client *client, const char *method, const char *path, const json_t *body);
// A GET of `prefix` and the escaped `name`.
json_t *client_get(struct client *client, const char *prefix, const char *name);

// Takes a Server-Sent Event and returns whether to go on. Standard output is flushed after it.
typedef bool event_handler(void *context, const char *event, const json_t *data);
// True if the handler ended the stream. If the daemon did, the failure's code is "unreachable".
bool client_stream(struct client *client, const char *method, const char *path, const json_t *body,
                   event_handler *handler, void *context);
// From now on SIGINT and SIGTERM end a stream with the failure "interrupted", and let any other call finish.
// A second signal ends the program.
void client_catch_interrupts(void);
bool client_interrupted(void);

// Why the last call failed; valid until the next.
json_t *client_failure(const struct client *client);
// Puts a failure of the caller's own in its place, and takes it over.
void client_set_failure(struct client *client, json_t *failure);
// Reports that failure: `return client_report(client);` ends a command.
enum exit_code client_report(struct client *client);
