// The HTTP face: the REST API, events, metrics and the web page.
#pragma once

#include "engine/engine.h"
#include "history/history.h"

struct http_server;

// Serves on `listen_fd`, which stays the caller's, or on the configured address if that is -1. Retains the
// configuration. Creates the token file if it is missing.
struct http_server *http_server_create(struct config *config, int listen_fd, struct store *store,
                                       struct engine *engine, struct history *history, struct error *error);
// Answers the clients that wait for a job first.
void http_server_destroy(struct http_server *server);
bool http_server_is_progressing(struct http_server *server);
