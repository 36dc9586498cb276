#include "profile/loader/search.h"

#include "base/suggest.h"

#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char suffix[] = ".yaml";

static const char *join(struct arena *arena, const char *folder, const char *name, const char *ending) {
    char *joined = text_format("%s/%s%s", folder, name, ending);
    const char *kept = arena_text(arena, joined);
    free(joined);
    return kept;
}

static bool holds(struct arena *arena, const char *folder, const char *name) {
    return access(join(arena, folder, name, ""), F_OK) == 0;
}

// The source tree above the build folder that this program runs from, or NULL. Asking for a build folder
// keeps a program that was installed under the source tree to its own profiles.
static const char *source_tree(struct arena *arena) {
    char folder[PATH_MAX] = "";
    if (readlink("/proc/self/exe", folder, sizeof(folder) - 1) < 0) {
        return NULL;
    }
    bool built = false;
    for (char *slash = strrchr(folder, '/'); slash; slash = strrchr(folder, '/')) {
        *slash = '\0';
        if (built && holds(arena, folder, "profiles") && holds(arena, folder, "src/profile/load.h")) {
            return arena_text(arena, folder);
        }
        built = built || holds(arena, folder, "meson-private");
    }
    return NULL;
}

static const char *folder_at(const struct profile_path *path, size_t index, struct arena *arena) {
    if (index < path->count) {
        return path->folders[index];
    }
    const char *chosen = getenv("MODGATE_PROFILE_DIR");
    if (chosen && *chosen) {
        return chosen;
    }
    const char *tree = source_tree(arena);
    return tree ? join(arena, tree, "profiles", "") : MODGATE_PROFILE_DIR;
}

static bool is_profile_name(const char *name) {
    return *name && *name != '.' && !strchr(name, '/');
}

const char *search_file(const struct profile_path *path, const char *name, size_t *folder,
                        struct arena *arena) {
    for (; is_profile_name(name) && *folder <= path->count; ++*folder) {
        const char *file = join(arena, folder_at(path, *folder, arena), name, suffix);
        // A folder that may not be searched must not pass for one without the file.
        if (access(file, F_OK) == 0 || errno == EACCES) {
            return file;
        }
    }
    return NULL;
}

static void add_names(const char *folder, struct buffer *names, struct arena *arena) {
    DIR *listing = opendir(folder);
    if (!listing) {
        return;
    }
    for (const struct dirent *entry = readdir(listing); entry; entry = readdir(listing)) {
        const char *dot = strrchr(entry->d_name, '.');
        if (dot && strcmp(dot, suffix) == 0 && is_profile_name(entry->d_name)) {
            char *name = arena_text(arena, entry->d_name);
            name[dot - entry->d_name] = '\0';
            buffer_add(names, &name, sizeof(name));
        }
    }
    closedir(listing);
}

static int compare_names(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

const char **profile_names(const struct profile_path *path, struct arena *arena) {
    struct buffer found = {0};
    for (size_t i = 0; path && i < path->count; i++) {
        add_names(path->folders[i], &found, arena);
    }
    add_names(folder_at(&(struct profile_path){0}, 0, arena), &found, arena);
    size_t count = found.length / sizeof(char *), unique = 0;
    const char **names = arena_alloc(arena, count + 1, sizeof(*names));
    memcpy(names, buffer_text(&found), found.length);
    buffer_release(&found);
    qsort(names, count, sizeof(*names), compare_names);
    for (size_t i = 0; i < count; i++) {
        if (unique == 0 || strcmp(names[unique - 1], names[i]) != 0) {
            names[unique++] = names[i];
        }
    }
    names[unique] = NULL;
    return names;
}

void search_report_missing(const struct profile_path *path, const char *name, struct position asked_at,
                           struct problems *problems) {
    struct arena arena = {0};
    struct buffer hint = {0};
    struct suggestion suggestion = {.typed = name};
    const char **names = profile_names(path, &arena);
    for (size_t i = 0; names[i]; i++) {
        suggestion_offer(&suggestion, names[i]);
    }
    if (strchr(name, '/') || strstr(name, suffix)) {
        buffer_add_text(&hint, "give its name without folder and .yaml, and list its folder in profile_dirs");
    } else if (suggestion.best && strcmp(suggestion.best, name) != 0) {
        buffer_print(&hint, "did you mean '%s'?", suggestion.best);
    } else {
        for (size_t i = 0; i <= path->count; i++) {
            buffer_print(&hint, "%s%s", i ? ", " : "looked in ", folder_at(path, i, &arena));
        }
        for (size_t i = 0; names[i]; i++) {
            buffer_print(&hint, "%s%s", i ? ", " : " and found ", names[i]);
        }
    }
    problems_add(problems, asked_at, "there is no profile '%s'; %s", name, buffer_text(&hint));
    buffer_release(&hint);
    arena_release(&arena);
}
