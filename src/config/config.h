// The site's file, with every default applied: see modgate.yaml(5). Immutable once loaded.
// Paths are absolute. A `fingerprint` covers all that its part depends on, so a reload compares just that.
#pragma once

#include "modbus/link.h"
#include "profile/load.h"

#include <sys/socket.h>

enum {
    CONFIG_BUS_LIMIT = 1000,
    CONFIG_DEVICE_LIMIT = 2000
};

struct endpoint {
    const char *host, *port; // an IPv6 address has no brackets
};

struct point_config {
    duration period; // 0: flat out; NEVER for a point that is read once or on demand
    bool live;       // served first when the bus is short of time
    bool once;       // with a period of NEVER: read after each connect, rather than on demand
    bool excluded, writable;
};

struct write_budget {
    unsigned burst;
    duration refill; // the time in which one write is regained; 0 for no limit
};

struct device_config {
    const char *name;
    struct profile *profile;
    const struct bus_config *bus;
    uint8_t unit_id;
    bool any_unit_id;
    struct line line;
    duration timeout;
    unsigned retries;
    duration interval, setting_interval;
    const struct point_config *points; // one for each of the profile's
    struct write_budget write_budget;
    bool clock_sync;
    bool has_unlock_code;
    uint16_t unlock_code[UNLOCK_PART_LIMIT]; // as on the wire
    uint64_t fingerprint;                    // with its profile's and its bus's
};

// Buses with one host and port are merged into the first of them, as the peer may take only one connection.
struct bus_config {
    const char *name;
    struct link_settings link;
    const char *address; // the path, or "host:port"
    struct line line;    // the bus's own settings, over 9600 8E1
    duration timeout;
    const struct device_config **devices;
    size_t device_count;
    uint64_t fingerprint; // of its name and link
};

struct http_config {
    struct endpoint listen;
    const char *token; // NULL if none is configured: the daemon then keeps one in `token_file`
    const char *token_file;
    bool public_read;
    const char *const *hosts; // further names by which a browser may reach a loopback listener
    size_t host_count;
    const char *const *cors_origins;
    size_t cors_origin_count;
    const char *tls_certificate, *tls_key; // PEM text, or NULL
    uint64_t fingerprint;
};

struct dead_band {
    const char *device, *point; // globs
    double width;
};

struct mqtt_config {
    struct endpoint broker;
    const char *username, *password; // or NULL
    bool tls;
    const char *ca_file, *certificate_file, *key_file; // or NULL
    bool home_assistant;
    const char *discovery_prefix;
    const struct dead_band *dead_bands; // the last that matches counts
    size_t dead_band_count;
    uint64_t fingerprint; // with the site
};

struct network {
    sa_family_t family;
    uint8_t address[16];
    unsigned prefix_length;
};

struct proxy_config {
    struct endpoint listen;
    const char *units[256]; // the device behind each unit id, or NULL
    bool writable;
    const struct network *allow; // loopback unless configured
    size_t allow_count;
    uint64_t fingerprint;
};

struct history_config {
    const char *file;
    duration retention;
    uint64_t max_size;
    uint64_t fingerprint;
};

struct config {
    atomic_int references;
    struct arena arena;
    const char *file, *site, *state_dir;
    struct profile_path profile_path;
    struct http_config http;
    const struct bus_config *buses;
    size_t bus_count;
    const struct device_config *devices;
    size_t device_count;
    const struct mqtt_config *mqtt; // these three are NULL when off
    const struct proxy_config *proxy;
    const struct history_config *history;
};

extern const char *const config_keys[]; // those at the top of the file, ending in NULL

// Reads the file, its profiles and its secrets, and writes nothing. NULL if there is any problem.
struct config *config_load(const char *file, struct problems *problems);
// As if `file` held these bytes.
struct config *config_parse(const char *file, const void *yaml, size_t length, struct problems *problems);
struct config *config_retain(struct config *config);
void config_release(struct config *config);
