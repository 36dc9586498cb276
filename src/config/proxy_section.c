#include "config/proxy_section.h"

#include "base/hash.h"
#include "base/suggest.h"
#include "config/address.h"

#include <string.h>

const char *const proxy_section_keys[] = {"listen", "units", "writable", "allow", NULL};

static const char *device_find(struct loading *loading, const struct node *node) {
    const struct config *config = loading->config;
    struct suggestion suggestion = {0};
    if (!read_text(node, "a unit's device", &suggestion.typed, loading->problems)) {
        return NULL;
    }
    for (size_t i = 0; i < config->device_count; i++) {
        if (strcmp(config->devices[i].name, node->text) == 0) {
            return config->devices[i].name;
        }
    }
    for (size_t i = 0; i < config->device_count && !problems_full(loading->problems); i++) {
        suggestion_offer(&suggestion, config->devices[i].name);
    }
    problems_suggest(loading->problems, node->at, suggestion.best, "there is no device '%.80s' under devices",
                     node->text);
    return NULL;
}

static void units_read(struct loading *loading, const struct node *map, struct proxy_config *proxy) {
    size_t count = read_map(map, "units", NULL, loading->problems) ? map->count : 0;
    for (size_t i = 0; i < count; i++) {
        int64_t id;
        if (!read_integer(map->keys[i], "a unit id", 0, UINT8_MAX, &id, loading->problems)) {
            continue;
        }
        if (proxy->units[id]) {
            problems_add(loading->problems, map->keys[i]->at, "duplicate unit id %d: keep one of them",
                         (int)id);
        } else {
            proxy->units[id] = device_find(loading, map->items[i]);
        }
    }
}

static void units_from_devices(struct loading *loading, struct position at, struct proxy_config *proxy) {
    const struct config *config = loading->config;
    for (size_t i = 0; i < config->bus_count; i++) {
        for (size_t j = 0; j < config->buses[i].device_count; j++) {
            const struct device_config *device = config->buses[i].devices[j];
            if (proxy->units[device->unit_id]) {
                problems_add(loading->problems, at,
                             "devices '%s' and '%s' both have unit_id %d, so modbus_server needs units, "
                             "such as {1: %s, 2: %s}",
                             proxy->units[device->unit_id], device->name, device->unit_id,
                             proxy->units[device->unit_id], device->name);
                return;
            }
            proxy->units[device->unit_id] = device->name;
        }
    }
}

static void allow_read(struct loading *loading, const struct node *node, struct proxy_config *proxy) {
    static const struct network loopback[] = {{AF_INET, {127}, 8}, {AF_INET6, {[15] = 1}, 128}};
    struct items items = items_of(loading, node, "allow");
    struct network *networks = arena_alloc(loading->arena, items.count, sizeof(*networks));
    for (size_t i = 0; i < items.count; i++) {
        network_read(loading, items.nodes[i], "allow", &networks[i]);
    }
    proxy->allow = items.count ? networks : loopback;
    proxy->allow_count = items.count ? items.count : LENGTH(loopback);
}

static uint64_t proxy_fingerprint(const struct proxy_config *proxy) {
    uint64_t hash = hash_number(endpoint_hash(HASH_START, &proxy->listen), proxy->writable);
    for (size_t i = 0; i < LENGTH(proxy->units); i++) {
        hash = hash_text(hash, proxy->units[i]);
    }
    for (size_t i = 0; i < proxy->allow_count; i++) {
        const struct network *network = &proxy->allow[i];
        hash = hash_number(hash_number(hash, network->family), network->prefix_length);
        hash = hash_bytes(hash, network->address, sizeof(network->address));
    }
    return hash;
}

void proxy_section_read(struct loading *loading, const struct node *section) {
    struct proxy_config *proxy = arena_alloc(loading->arena, 1, sizeof(*proxy));
    const struct node *listen = node_get(section, "listen"), *units = node_get(section, "units");
    read_map(section, "modbus_server", proxy_section_keys, loading->problems);
    proxy->listen = (struct endpoint){"127.0.0.1", "5020"};
    endpoint_read(loading, listen, "listen", &proxy->listen);
    if (endpoint_equal(&proxy->listen, &loading->config->http.listen)) {
        problems_add(loading->problems, (listen ? listen : section)->at,
                     "modbus_server and http both listen on port %s: give each its own", proxy->listen.port);
    }
    if (units) {
        units_read(loading, units, proxy);
    } else {
        units_from_devices(loading, section->at, proxy);
    }
    read_flag(node_get(section, "writable"), "writable", &proxy->writable, loading->problems);
    allow_read(loading, node_get(section, "allow"), proxy);
    proxy->fingerprint = proxy_fingerprint(proxy);
    loading->config->proxy = proxy;
}
