#include "config/site.h"

#include <limits.h>
#include <pwd.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char *default_site(struct loading *loading) {
    char host[HOST_NAME_MAX + 1] = "", safe[NAME_LIMIT + 1];
    gethostname(host, sizeof(host) - 1);
    name_make_safe(host, safe);
    return *safe ? arena_text(loading->arena, safe) : "modgate";
}

static const char *folder_from_environment(const char *variable) {
    const char *folder = getenv(variable);
    return folder && folder[0] == '/' ? folder : NULL;
}

static const char *default_state_dir(struct loading *loading) {
    const char *folder = folder_from_environment("STATE_DIRECTORY");
    if (folder) {
        return loading_format(loading, "%.*s", (int)strcspn(folder, ":"), folder);
    }
    folder = folder_from_environment("XDG_STATE_HOME");
    if (folder) {
        return loading_format(loading, "%s/modgate", folder);
    }
    folder = folder_from_environment("HOME");
    const struct passwd *user = folder ? NULL : getpwuid(geteuid());
    folder = user ? user->pw_dir : folder;
    return folder ? loading_format(loading, "%s/.local/state/modgate", folder) : "/var/lib/modgate";
}

static void profile_dirs_read(struct loading *loading, const struct node *node) {
    enum {
        FOLDER_LIMIT = 64
    };
    struct items items = items_of(loading, node, "profile_dirs");
    if (items.count > FOLDER_LIMIT) {
        problems_add(loading->problems, node->at, "more than the limit of %d profile_dirs", FOLDER_LIMIT);
        return;
    }
    const char **folders = arena_alloc(loading->arena, items.count, sizeof(*folders));
    size_t count = 0;
    for (size_t i = 0; i < items.count; i++) {
        count += path_read(loading, items.nodes[i], "a folder in profile_dirs", &folders[count]);
    }
    loading->config->profile_path = (struct profile_path){folders, count};
}

void site_read(struct loading *loading, const struct node *root) {
    struct config *config = loading->config;
    if (!name_read(loading, node_get(root, "site"), "site", &config->site)) {
        config->site = default_site(loading);
    }
    if (!path_read(loading, node_get(root, "state_dir"), "state_dir", &config->state_dir)) {
        config->state_dir = default_state_dir(loading);
    }
    profile_dirs_read(loading, node_get(root, "profile_dirs"));
}
