#include "config/mqtt_section.h"

#include "base/hash.h"
#include "config/address.h"
#include "config/secret.h"

#include <fnmatch.h>
#include <string.h>

const char *const mqtt_section_keys[] = {"broker",           "username",  "password",
                                         "password_file",    "tls",       "home_assistant",
                                         "discovery_prefix", "dead_band", NULL};
const char *const mqtt_tls_keys[] = {"ca", "certificate", "key", NULL};

// The file's content counts in the fingerprint, so that a reload takes up a renewed certificate.
static const char *pem_path_read(struct loading *loading, const struct node *map, const char *key,
                                 const char *label, struct mqtt_config *mqtt) {
    struct secret pem;
    if (!secret_read_pem(loading, node_get(map, key), key, label, &pem)) {
        return NULL;
    }
    mqtt->fingerprint = hash_text(mqtt->fingerprint, pem.text);
    return pem.path;
}

static void tls_read(struct loading *loading, const struct node *node, struct mqtt_config *mqtt) {
    if (!node) {
        return;
    }
    if (node->kind == NODE_SCALAR) {
        read_flag(node, "tls", &mqtt->tls, loading->problems);
    } else if (read_map(node, "tls", mqtt_tls_keys, loading->problems)) {
        mqtt->tls = true;
        mqtt->ca_file = pem_path_read(loading, node, "ca", "CERTIFICATE", mqtt);
        mqtt->certificate_file = pem_path_read(loading, node, "certificate", "CERTIFICATE", mqtt);
        mqtt->key_file = pem_path_read(loading, node, "key", "PRIVATE KEY", mqtt);
        if (!node_get(node, "certificate") != !node_get(node, "key")) {
            problems_add(loading->problems, node->at, "tls needs both a certificate and a key, or neither");
        }
    }
}

static void login_read(struct loading *loading, const struct node *section, struct mqtt_config *mqtt) {
    const struct node *username = node_get(section, "username");
    struct secret password;
    text_read(loading, username, "username", &mqtt->username);
    if (secret_read(loading, section, "password", &password)) {
        mqtt->password = arena_text(loading->arena, password.text);
        if (!username) {
            problems_add(loading->problems, password.at, "a password needs a username");
        }
    }
}

static void prefix_read(struct loading *loading, const struct node *node, struct mqtt_config *mqtt) {
    if (!text_read(loading, node, "discovery_prefix", &mqtt->discovery_prefix)) {
        return;
    }
    const char *prefix = mqtt->discovery_prefix, *end = prefix;
    while ((unsigned char)*end > ' ' && !strchr("+#$\x7F", *end)) {
        end++;
    }
    if (*end || prefix[0] == '/' || end[-1] == '/' || end - prefix > 2 * NAME_LIMIT) {
        problems_add(
            loading->problems, node->at,
            "discovery_prefix must be a short topic without spaces, '+', '#', '$' or a '/' at either end");
    }
}

// Also true where a mistake elsewhere leaves it open.
static bool dead_band_matches(struct loading *loading, const struct node *glob,
                              const struct dead_band *band) {
    const struct config *config = loading->config;
    const struct profile *tried = NULL;
    if (config->device_count == 0 || !glob_tries_book(loading, glob, config->device_count)) {
        return true;
    }
    for (size_t i = 0; i < config->device_count; i++) {
        const struct profile *profile = config->devices[i].profile;
        if (fnmatch(band->device, config->devices[i].name, 0) != 0 || (profile && profile == tried)) {
            continue;
        }
        if (!profile || !glob_tries_book(loading, glob, profile->point_count)) {
            return true;
        }
        for (size_t point = 0; point < profile->point_count; point++) {
            if (fnmatch(band->point, profile->points[point].name, 0) == 0) {
                return true;
            }
        }
        tried = profile;
    }
    return false;
}

// `glob` is NULL for all points.
static struct dead_band dead_band_read(struct loading *loading, const struct node *glob,
                                       const struct node *width) {
    struct dead_band band = {"*", "*", 0};
    if (read_number(width, "a dead band", &band.width, loading->problems) && band.width < 0) {
        problems_add(loading->problems, width->at, "a dead band must be 0 or more");
    }
    if (!glob) {
        return band;
    }
    char *rest = arena_text(loading->arena, glob->text), *first = strsep(&rest, "/");
    band.device = rest ? first : "*";
    band.point = rest ? rest : first;
    if (!dead_band_matches(loading, glob, &band)) {
        problems_add(loading->problems, glob->at, "no point matches '%.80s': write POINT or DEVICE/POINT",
                     glob->text);
    }
    return band;
}

static void dead_bands_read(struct loading *loading, const struct node *node, struct mqtt_config *mqtt) {
    if (!node) {
        return;
    }
    bool lone = node->kind == NODE_SCALAR;
    size_t count = lone ? 1 : read_map(node, "dead_band", NULL, loading->problems) ? node->count : 0;
    struct dead_band *bands = arena_alloc(loading->arena, count, sizeof(*bands));
    for (size_t i = 0; i < count; i++) {
        bands[i] = lone ? dead_band_read(loading, NULL, node)
                        : dead_band_read(loading, node->keys[i], node->items[i]);
    }
    mqtt->dead_bands = bands;
    mqtt->dead_band_count = count;
}

static uint64_t mqtt_fingerprint(const struct mqtt_config *mqtt, const char *site) {
    const char *texts[] = {
        site,           mqtt->username,        mqtt->password, mqtt->ca_file, mqtt->certificate_file,
        mqtt->key_file, mqtt->discovery_prefix};
    uint64_t hash = endpoint_hash(mqtt->fingerprint, &mqtt->broker);
    for (size_t i = 0; i < LENGTH(texts); i++) {
        hash = hash_text(hash, texts[i]);
    }
    for (size_t i = 0; i < mqtt->dead_band_count; i++) {
        const struct dead_band *band = &mqtt->dead_bands[i];
        hash = hash_bytes(hash_text(hash_text(hash, band->device), band->point), &band->width,
                          sizeof(band->width));
    }
    return hash_number(hash_number(hash, mqtt->tls), mqtt->home_assistant);
}

void mqtt_section_read(struct loading *loading, const struct node *section) {
    struct mqtt_config *mqtt = arena_alloc(loading->arena, 1, sizeof(*mqtt));
    *mqtt = (struct mqtt_config){.discovery_prefix = "homeassistant", .fingerprint = HASH_START};
    read_secret_map(section, "mqtt", mqtt_section_keys, loading->problems);
    tls_read(loading, node_get(section, "tls"), mqtt);
    mqtt->broker = (struct endpoint){"127.0.0.1", mqtt->tls ? "8883" : "1883"};
    endpoint_read(loading, node_get(section, "broker"), "broker", &mqtt->broker);
    login_read(loading, section, mqtt);
    read_flag(node_get(section, "home_assistant"), "home_assistant", &mqtt->home_assistant,
              loading->problems);
    prefix_read(loading, node_get(section, "discovery_prefix"), mqtt);
    dead_bands_read(loading, node_get(section, "dead_band"), mqtt);
    mqtt->fingerprint = mqtt_fingerprint(mqtt, loading->config->site);
    loading->config->mqtt = mqtt;
}
