#include "modgated/service.h"

#include "base/log.h"

#define DIFFERS(a, b) (!(a) != !(b) || ((a) && (a)->fingerprint != (b)->fingerprint))

static bool restart_http(struct service *service, struct config *config, struct error *error) {
    if (service->http) {
        http_server_destroy(service->http);
    }
    service->http = http_server_create(config, service->listen_fd, service->store, service->engine,
                                       service->history, error);
    return service->http != NULL;
}

static bool restart_proxy(struct service *service, struct config *config, struct error *error) {
    if (service->proxy) {
        proxy_destroy(service->proxy);
    }
    service->proxy =
        config && config->proxy ? proxy_create(config, service->store, service->engine, error) : NULL;
    return service->proxy || !config || !config->proxy;
}

static bool restart_mqtt(struct service *service, struct config *config, struct error *error) {
    if (service->mqtt) {
        mqtt_destroy(service->mqtt);
    }
    service->mqtt =
        config && config->mqtt ? mqtt_create(config, service->store, service->engine, error) : NULL;
    return service->mqtt || !config || !config->mqtt;
}

bool service_start(struct service *service, struct config *config, int listen_fd, struct error *error) {
    *service =
        (struct service){.config = config_retain(config), .listen_fd = listen_fd, .store = store_create()};
    service->engine = engine_create(service->store);
    service->history = history_create(service->store);
    if (!engine_configure(service->engine, config, error)) {
        return false;
    }
    history_configure(service->history, config->history);
    return restart_proxy(service, config, error) && restart_mqtt(service, config, error) &&
           restart_http(service, config, error);
}

// The faces can fail for reasons that the file does not show, such as a port in use, so they go first.
static bool change_faces(struct service *service, struct config *config, struct error *error) {
    struct config *old = service->config;
    const struct {
        bool differs;
        bool (*restart)(struct service *, struct config *, struct error *);
    } faces[] = {
        {old->http.fingerprint != config->http.fingerprint, restart_http},
        {DIFFERS(old->proxy, config->proxy), restart_proxy},
        {DIFFERS(old->mqtt, config->mqtt), restart_mqtt},
    };
    size_t changed = 0;
    while (changed < LENGTH(faces) &&
           (!faces[changed].differs || faces[changed].restart(service, config, error))) {
        changed++;
    }
    for (size_t i = changed + 1; changed < LENGTH(faces) && i-- > 0;) {
        struct error again;
        if (faces[i].differs && !faces[i].restart(service, old, &again)) {
            log_error("cannot return to the old configuration: %s", again.text);
        }
    }
    return changed == LENGTH(faces);
}

bool service_reconfigure(struct service *service, struct config *config, struct error *error) {
    if (!change_faces(service, config, error)) {
        return false;
    }
    if (!engine_configure(service->engine, config, error)) {
        log_error("%s", error->text);
    }
    if (DIFFERS(service->config->history, config->history)) {
        history_configure(service->history, config->history);
    }
    config_release(service->config);
    service->config = config_retain(config);
    return true;
}

bool service_is_progressing(const struct service *service, struct error *error) {
    if (!service->http || !http_server_is_progressing(service->http)) {
        return error_set(error, "the HTTP server is stuck");
    }
    return engine_is_progressing(service->engine, error);
}

void service_stop(struct service *service) {
    engine_stop(service->engine);
    if (service->http) {
        http_server_destroy(service->http);
    }
    restart_mqtt(service, NULL, NULL);
    restart_proxy(service, NULL, NULL);
    history_destroy(service->history);
    engine_destroy(service->engine);
    store_destroy(service->store);
    config_release(service->config);
}
