// The running daemon: its parts, started, changed and stopped in the right order.
#pragma once

#include "http/server.h"
#include "mqtt/mqtt.h"
#include "proxy/proxy.h"

struct service {
    struct config *config;
    int listen_fd; // from the supervisor, or -1
    struct store *store;
    struct engine *engine;
    struct history *history;
    struct http_server *http;
    struct proxy *proxy;
    struct mqtt *mqtt;
};

// Retains the configuration. Stop the service even if this fails.
bool service_start(struct service *service, struct config *config, int listen_fd, struct error *error);
// Changes what differs. If it fails, the old configuration runs on.
bool service_reconfigure(struct service *service, struct config *config, struct error *error);
bool service_is_progressing(const struct service *service, struct error *error);
void service_stop(struct service *service);
