#include "modgatectl/discovery.h"

#include "config/address.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define SERVICE_STATE "/var/lib/modgate"
#define SERVICE_CREDENTIALS "/run/credentials/modgate.service"
#define CREDENTIAL "credential:"

// NULL if the node names no file.
static const char *file_named(struct loading *loading, const struct node *node) {
    const char *path = NULL;
    if (node && strncmp(node->text, CREDENTIAL, strlen(CREDENTIAL)) == 0) {
        return loading_format(loading, SERVICE_CREDENTIALS "/%s", node->text + strlen(CREDENTIAL));
    }
    return path_read(loading, node, "file", &path) ? path : NULL;
}

static const char *url_of(struct loading *loading, const struct node *http) {
    struct endpoint listen = {"127.0.0.1", "8502"};
    endpoint_read(loading, node_get(http, "listen"), "listen", &listen);
    const char *host = listen.host;
    host = strcmp(host, "0.0.0.0") == 0 ? "127.0.0.1" : strcmp(host, "::") == 0 ? "::1" : host;
    bool brackets = strchr(host, ':') != NULL;
    return loading_format(loading, "%s://%s%s%s:%s", node_get(http, "tls") ? "https" : "http",
                          brackets ? "[" : "", host, brackets ? "]" : "", listen.port);
}

static const char *users_token_file(struct loading *loading) {
    const char *state = getenv("XDG_STATE_HOME"), *home = getenv("HOME");
    if (state && state[0] == '/') {
        return loading_format(loading, "%s/modgate/token", state);
    }
    return home && home[0] == '/' ? loading_format(loading, "%s/.local/state/modgate/token", home) : NULL;
}

// The service runs the installed configuration; any other is run by a user.
static void token_files_list(struct loading *loading, const struct node *root, bool installed,
                             const char **files) {
    const char *configured = file_named(loading, node_get(node_get(root, "http"), "token_file"));
    if (configured) {
        *files = configured;
        return;
    }
    if (installed && access(SERVICE_CREDENTIALS "/token", F_OK) == 0) {
        *files = SERVICE_CREDENTIALS "/token";
        return;
    }
    const char *state_dir = NULL;
    if (path_read(loading, node_get(root, "state_dir"), "state_dir", &state_dir)) {
        *files = loading_format(loading, "%s/token", state_dir);
        return;
    }
    if (installed) {
        *files++ = SERVICE_STATE "/token";
    }
    *files = users_token_file(loading);
}

static const char *folder_of(struct loading *loading, const char *file) {
    const char *slash = strrchr(file, '/');
    return slash ? loading_format(loading, "%.*s", (int)(slash - file), file) : ".";
}

bool discovery_run(struct discovery *discovery, const char *config, struct arena *arena,
                   struct error *error) {
    const char *file = config ? config : MODGATE_CONFIG_FILE;
    struct problems problems = {0};
    struct loading loading = {.arena = arena, .problems = &problems};
    loading.folder = folder_of(&loading, file);
    bool absent = !config && access(file, F_OK) != 0 && errno == ENOENT;
    const struct node *root = absent ? NULL : document_read(file, &loading.scratch, &problems);
    const struct node *http = node_get(root, "http");
    *discovery = (struct discovery){
        .url = url_of(&loading, http),
        .certificate = file_named(&loading, node_get(node_get(http, "tls"), "certificate")),
    };
    token_files_list(&loading, root, strcmp(file, MODGATE_CONFIG_FILE) == 0, discovery->token_files);
    const char *lines = buffer_text(&problems.text);
    if (*lines) {
        discovery->doubt = loading_format(&loading, "%.*s", (int)strcspn(lines, "\n"), lines);
    }
    bool usable = !config || !discovery->doubt || error_set(error, "%s", discovery->doubt);
    problems_release(&problems);
    arena_release(&loading.scratch);
    return usable;
}
