#include "profile/load.h"

#include "profile/loader/cells.h"
#include "profile/loader/circles.h"
#include "profile/loader/code.h"
#include "profile/loader/condition.h"
#include "profile/loader/constraints.h"
#include "profile/loader/line.h"
#include "profile/loader/needs.h"
#include "profile/loader/points.h"
#include "profile/loader/protocol.h"
#include "profile/loader/search.h"
#include "profile/loader/thermostats.h"
#include "profile/loader/unlock.h"

#include <malloc.h>
#include <stdlib.h>
#include <string.h>

static const struct profile_path only_shipped = {0};

static void read_signature(struct loader *loader, const struct node *node) {
    static const char *const keys[] = {"match", "model", NULL};
    if (read_map(node, "signature", keys, loader->problems)) {
        const struct node *match = loader_require(loader, node, "signature", "match");
        loader->profile->signature = condition_read(loader, match, "the signature", NO_POINT);
    }
    loader->profile->model = loader_readable_point(loader, node_get(node, "model"), "the signature");
}

static void read_traffic_timeout(struct loader *loader, const struct node *name) {
    uint32_t index = loader_readable_point(loader, name, "traffic_timeout");
    if (index != NO_POINT && !point_is_number(&loader->points[index])) {
        problems_add(loader->problems, name->at, "traffic_timeout must name a number of seconds");
    }
    loader->profile->protocol.traffic_timeout = index;
}

static void read_profile(struct loader *loader, const struct layers *layers) {
    const struct node *root = layers->merged, *protocol = node_get(root, "protocol");
    size_t before = loader->problems->count;
    loader->profile->title = loader_text(loader, root, "title", loader->profile->name);
    line_read(loader, root);
    protocol_read(loader, protocol);
    struct expansion expansion = {0};
    if (!expand_layers(loader, layers, &expansion)) {
        return;
    }
    if (expansion.count == 0 && loader->problems->count == before) {
        problems_add(loader->problems, root->at,
                     "the profile has no points; add some, as in 'points: {voltage: {input: 0}}'");
    }
    points_read(loader, &expansion);
    cells_derive(loader);
    constraints_read(loader, &expansion.constraints);
    thermostats_read(loader, &expansion.thermostats);
    read_signature(loader, node_get(root, "signature"));
    read_traffic_timeout(loader, node_get(protocol, "traffic_timeout"));
    unlock_read(loader, node_get(root, "unlock"));
}

static struct profile *load(const struct profile_path *path, struct source source,
                            struct problems *problems) {
    struct profile *profile = memory_alloc(1, sizeof(*profile));
    atomic_init(&profile->references, 1);
    profile->name = arena_text(&profile->arena, source.name);
    struct loader loader = {.profile = profile, .problems = problems};
    struct layers layers = {0};
    size_t before = problems->count;
    if (layers_read(&loader, path ? path : &only_shipped, source, &layers)) {
        read_profile(&loader, &layers);
    }
    if (problems->count == before) {
        needs_derive(&loader);
        circles_check(&loader);
    }
    loader_release(&loader);
    if (problems->count > before) {
        profile_release(profile);
        profile = NULL;
    }
#ifdef __GLIBC__
    // The YAML trees were larger than the profile, and lay between its blocks, where free() returns no page.
    malloc_trim(0);
#endif
    return profile;
}

struct profile *profile_load(const struct profile_path *path, const char *name, struct position asked_at,
                             struct problems *problems) {
    path = path ? path : &only_shipped;
    struct arena arena = {0};
    struct profile *profile = NULL;
    size_t folder = 0;
    const char *file = search_file(path, name, &folder, &arena);
    if (file) {
        profile =
            load(path, (struct source){.name = name, .file = file, .next_folder = folder + 1}, problems);
    } else {
        search_report_missing(path, name, asked_at, problems);
    }
    arena_release(&arena);
    return profile;
}

struct profile *profile_load_file(const struct profile_path *path, const char *file,
                                  struct problems *problems) {
    const char *slash = strrchr(file, '/');
    char *name = text_copy(slash ? slash + 1 : file), *dot = strrchr(name, '.');
    if (dot && dot != name) {
        *dot = '\0';
    }
    struct profile *profile = load(path, (struct source){.name = name, .file = file}, problems);
    free(name);
    return profile;
}

struct profile *profile_parse(const struct profile_path *path, const char *name, const void *yaml,
                              size_t length, struct problems *problems) {
    struct source source = {.name = name, .file = name, .bytes = yaml ? yaml : "", .length = length};
    return load(path, source, problems);
}
