#include "profile/loader/layers.h"

#include "base/file.h"
#include "base/hash.h"
#include "profile/loader/search.h"
#include "profile/loader/tree.h"

#include <string.h>
#include <sys/stat.h>

static const char *const profile_keys[] = {"title",       "extends",  "line",   "unit_id",   "unit_ids",
                                           "signature",   "points",   "groups", "templates", "constraints",
                                           "thermostats", "protocol", "unlock", NULL};

static const struct node *parse_source(struct loader *loader, struct source source) {
    struct buffer content = {0};
    struct error error;
    const struct node *root = NULL;
    if (source.bytes || file_read(source.file, DOCUMENT_SIZE_LIMIT, &content, &error)) {
        const void *bytes = source.bytes ? source.bytes : buffer_text(&content);
        size_t length = source.bytes ? source.length : content.length;
        loader->profile->fingerprint = hash_bytes(loader->profile->fingerprint, bytes, length);
        root = document_parse(source.file, bytes, length, &loader->scratch, loader->problems);
    } else {
        problems_add(loader->problems, (struct position){source.file, 1, 1}, "%s", error.text);
    }
    buffer_release(&content);
    return read_map(root, "a profile", profile_keys, loader->problems) ? root : NULL;
}

static bool is_same_file(const char *a, const char *b) {
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

// Turns `source` into that of the profile that it extends.
static bool find_base(struct loader *loader, const struct profile_path *path, const struct node *extends,
                      struct source *source) {
    const char *name = NULL, *file = NULL;
    if (!read_text(extends, "extends", &name, loader->problems)) {
        return false;
    }
    bool same_name = strcmp(name, source->name) == 0;
    size_t folder = same_name ? source->next_folder : 0;
    do {
        file = search_file(path, name, &folder, &loader->scratch);
        folder++;
    } while (file && same_name && !source->bytes && is_same_file(file, source->file));
    if (file) {
        *source = (struct source){.name = name, .file = file, .next_folder = folder};
    } else if (same_name) {
        problems_add(loader->problems, extends->at,
                     "%s extends itself, and no later folder has a profile of that name; name another", name);
    } else {
        search_report_missing(path, name, extends->at, loader->problems);
    }
    return file != NULL;
}

static const struct node *without_points(struct loader *loader, const struct node *root) {
    struct node *rest = tree_create(loader, NODE_MAP, root->at, root->count);
    for (size_t i = 0; i < root->count; i++) {
        if (strcmp(root->keys[i]->text, "points") != 0) {
            rest->keys[rest->count] = root->keys[i];
            rest->items[rest->count++] = root->items[i];
        }
    }
    return rest;
}

bool layers_read(struct loader *loader, const struct profile_path *path, struct source source,
                 struct layers *layers) {
    const struct node *chain[LAYER_LIMIT];
    size_t count = 0;
    loader->profile->fingerprint = HASH_START;
    for (bool more = true; more; count++) {
        chain[count] = parse_source(loader, source);
        const struct node *extends = node_get(chain[count], "extends");
        more = extends != NULL;
        if (!chain[count] || (more && !find_base(loader, path, extends, &source))) {
            return false;
        }
        bool circle = false;
        for (size_t i = 0; more && i < count; i++) {
            circle = circle || strcmp(chain[i]->at.file, source.file) == 0;
        }
        if (circle) {
            return loader_fail(loader, extends->at,
                               "the profiles extend each other in a circle through %s; remove one 'extends'",
                               source.name);
        }
        if (more && count + 1 == LAYER_LIMIT) {
            return loader_fail(loader, extends->at,
                               "'extends' passes the limit of %d files; merge some of them", LAYER_LIMIT);
        }
    }
    while (count > 0) {
        layers->roots[layers->count++] = chain[--count];
        layers->merged = tree_merge(loader, layers->merged, without_points(loader, chain[count]));
    }
    return !loader->stopped;
}
