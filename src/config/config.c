#include "config/config.h"

#include "config/devices.h"
#include "config/history_section.h"
#include "config/http_section.h"
#include "config/mqtt_section.h"
#include "config/proxy_section.h"
#include "config/site.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

const char *const config_keys[] = {"site",    "state_dir", "profile_dirs",  "http",    "buses",
                                   "devices", "mqtt",      "modbus_server", "history", NULL};

// Keys that start with "x-" are the user's own: a place for anchors.
static const struct node *without_own_keys(const struct node *root, struct arena *arena) {
    if (root->kind != NODE_MAP) {
        return root;
    }
    struct node *rest = arena_copy(arena, root, 1, sizeof(*root));
    rest->keys = arena_alloc(arena, root->count, sizeof(*rest->keys));
    rest->items = arena_alloc(arena, root->count, sizeof(*rest->items));
    rest->count = 0;
    for (size_t i = 0; i < root->count; i++) {
        if (strncmp(root->keys[i]->text, "x-", 2) != 0) {
            rest->keys[rest->count] = root->keys[i];
            rest->items[rest->count++] = root->items[i];
        }
    }
    return rest;
}

// A feature is on if its key is present, unless its value is `false`.
static void feature_read(struct loading *loading, const struct node *root, const char *key,
                         void (*section_read)(struct loading *, const struct node *)) {
    const struct node *section = node_get(root, key);
    if (!section) {
        return;
    }
    if (section->kind != NODE_SCALAR) {
        section_read(loading, section);
        return;
    }
    // read_flag()'s message would quote the text, which may be a URL with a password.
    struct problems ignored = {0};
    bool on = false;
    if (!read_flag(section, key, &on, &ignored)) {
        read_map(section, key, NULL, loading->problems);
    } else if (on) {
        section_read(loading, &(struct node){.kind = NODE_NULL, .at = section->at, .text = ""});
    }
    problems_release(&ignored);
}

static void sections_read(struct loading *loading, const struct node *root) {
    struct bus_entries buses;
    if (!read_map(root, "the configuration", config_keys, loading->problems)) {
        return;
    }
    site_read(loading, root);
    http_section_read(loading, node_get(root, "http"));
    if (buses_read(loading, node_get(root, "buses"), &buses) &&
        devices_read(loading, node_get(root, "devices"), &buses)) {
        feature_read(loading, root, "mqtt", mqtt_section_read);
        feature_read(loading, root, "modbus_server", proxy_section_read);
        feature_read(loading, root, "history", history_section_read);
    }
}

static void loading_begin(struct loading *loading, const char *file, struct problems *problems) {
    struct config *config = memory_alloc(1, sizeof(*config));
    atomic_init(&config->references, 1);
    *loading = (struct loading){.config = config, .arena = &config->arena, .problems = problems};
    char *current = file[0] == '/' ? NULL : getcwd(NULL, 0);
    config->file = loading_format(loading, "%s%s%s", current ? current : "", file[0] == '/' ? "" : "/", file);
    free(current);
    int folder_length = (int)(strrchr(config->file, '/') - config->file);
    loading->folder = loading_format(loading, "%.*s", folder_length, config->file);
}

static struct config *loading_finish(struct loading *loading, const struct node *root,
                                     size_t known_problems) {
    if (root) {
        sections_read(loading, without_own_keys(root, &loading->scratch));
    }
    arena_release(&loading->scratch);
    if (loading->problems->count > known_problems) {
        config_release(loading->config);
        return NULL;
    }
    return loading->config;
}

struct config *config_load(const char *file, struct problems *problems) {
    struct loading loading;
    size_t known_problems = problems->count;
    loading_begin(&loading, file, problems);
    return loading_finish(&loading, document_read(file, &loading.scratch, problems), known_problems);
}

struct config *config_parse(const char *file, const void *yaml, size_t length, struct problems *problems) {
    struct loading loading;
    size_t known_problems = problems->count;
    loading_begin(&loading, file, problems);
    return loading_finish(&loading, document_parse(file, yaml, length, &loading.scratch, problems),
                          known_problems);
}

struct config *config_retain(struct config *config) {
    atomic_fetch_add(&config->references, 1);
    return config;
}

void config_release(struct config *config) {
    if (!config || atomic_fetch_sub(&config->references, 1) != 1) {
        return;
    }
    for (size_t i = 0; i < config->device_count; i++) {
        profile_release(config->devices[i].profile);
    }
    arena_release(&config->arena);
    free(config);
}
