#include "config/history_section.h"

#include "base/hash.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define KIB 1024.0
#define MIB (1024 * KIB)
#define GIB (1024 * MIB)

const char *const history_section_keys[] = {"retention", "max_size", "file", NULL};

// 0 if the text is no size.
static double size_parse(const char *text) {
    static const struct {
        const char *name;
        double bytes;
    } units[] = {{"kB", 1e3}, {"MB", 1e6}, {"GB", 1e9}, {"KiB", KIB}, {"MiB", MIB}, {"GiB", GIB}};
    char *end;
    double amount = strtod(text, &end);
    const char *unit = end + strspn(end, " ");
    for (size_t i = 0; i < LENGTH(units); i++) {
        if (end == text + strspn(text, "0123456789.") && strcasecmp(unit, units[i].name) == 0) {
            return amount * units[i].bytes;
        }
    }
    return 0;
}

static void max_size_read(const struct node *node, uint64_t *size, struct problems *problems) {
    double bytes = node ? size_parse(node->text) : 256 * MIB;
    if (bytes >= 64 * KIB && bytes <= 1024 * GIB) {
        *size = (uint64_t)bytes;
    } else if (node && strchr(node->text, ',')) {
        problems_add(problems, node->at,
                     "max_size has a comma: write a decimal comma as a point, and no thousands separator");
    } else if (node) {
        problems_add(problems, node->at,
                     "max_size must be from 64KiB to 1024GiB, with a unit (KiB, MiB, GiB, kB, MB or GB)");
    }
}

void history_section_read(struct loading *loading, const struct node *section) {
    struct history_config *history = arena_alloc(loading->arena, 1, sizeof(*history));
    read_map(section, "history", history_section_keys, loading->problems);
    history->retention = 30 * DAY;
    read_duration(node_get(section, "retention"), "retention", SECOND, 36500 * DAY, &history->retention,
                  loading->problems);
    max_size_read(node_get(section, "max_size"), &history->max_size, loading->problems);
    if (!path_read(loading, node_get(section, "file"), "file", &history->file)) {
        history->file = loading_format(loading, "%s/history.db", loading->config->state_dir);
    }
    uint64_t hash = hash_number(hash_text(HASH_START, history->file), (uint64_t)history->retention);
    history->fingerprint = hash_number(hash, history->max_size);
    loading->config->history = history;
}
