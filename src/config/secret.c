#include "config/secret.h"

#include "base/file.h"
#include "base/yaml/source.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define CREDENTIAL "credential:"
#define BLANKS " \t\n"

enum {
    SECRET_SIZE_LIMIT = 1 << 20 // room for a bundle of certificates
};

static const char *credential_folder(void) {
    const char *folder = getenv("CREDENTIALS_DIRECTORY");
    return folder && *folder ? folder : NULL;
}

bool credential_exists(const char *name) {
    if (!credential_folder()) {
        return false;
    }
    char *path = text_format("%s/%s", credential_folder(), name);
    bool exists = access(path, F_OK) == 0;
    free(path);
    return exists;
}

static bool locate(struct loading *loading, const struct node *node, const char *what, const char **path) {
    if (strncmp(node->text, CREDENTIAL, strlen(CREDENTIAL)) != 0) {
        return path_read(loading, node, what, path);
    }
    const char *name = node->text + strlen(CREDENTIAL);
    if (!*name || strchr(name, '/')) {
        problems_add(loading->problems, node->at, "%s needs a name without '/' after 'credential:'", what);
        return false;
    }
    if (!credential_exists(name)) {
        problems_add(loading->problems, node->at,
                     "%s: there is no credential '%.64s' in $CREDENTIALS_DIRECTORY; "
                     "systemd passes it to a service that has LoadCredential=%.64s:FILE",
                     what, name, name);
        return false;
    }
    *path = loading_format(loading, "%s/%s", credential_folder(), name);
    return true;
}

static bool text_load(const char *path, struct buffer *text, struct error *error) {
    struct stat status;
    // A pipe would hang a reload.
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode)) {
        return error_set(error, "%s is no regular file", path);
    }
    struct buffer bytes = {0};
    struct problems ignored = {0};
    bool loaded = file_read(path, SECRET_SIZE_LIMIT, &bytes, error) &&
                  (source_decode(path, bytes.data, bytes.length, text, &ignored) ||
                   error_set(error, "%s is no text file", path));
    problems_release(&ignored);
    buffer_release(&bytes);
    return loaded;
}

static const char *trimmed(struct arena *arena, const char *text) {
    char *copy = arena_text(arena, text + strspn(text, BLANKS));
    for (size_t length = strlen(copy); length > 0 && strchr(BLANKS, copy[length - 1]);) {
        copy[--length] = '\0';
    }
    return copy;
}

bool secret_read_file(struct loading *loading, const struct node *node, const char *what,
                      struct secret *secret) {
    if (!node || !locate(loading, node, what, &secret->path)) {
        return false;
    }
    struct buffer text = {0};
    struct error error;
    bool loaded = text_load(secret->path, &text, &error);
    secret->at = node->at;
    secret->text = trimmed(&loading->scratch, buffer_text(&text));
    buffer_release(&text);
    if (loaded && !*secret->text) {
        loaded = error_set(&error, "%s is empty", secret->path);
    }
    if (!loaded) {
        problems_add(loading->problems, node->at, "%s: %s", what, error.text);
    }
    return loaded;
}

bool secret_read(struct loading *loading, const struct node *map, const char *key, struct secret *secret) {
    char file_key[2 * NAME_LIMIT];
    text_print(file_key, sizeof(file_key), "%s_file", key);
    const struct node *value = node_get(map, key), *file = node_get(map, file_key);
    if (value && file) {
        problems_add(loading->problems, file->at, "give either %s or %s, not both", key, file_key);
        return false;
    }
    if (value) {
        *secret = (struct secret){.at = value->at};
        return read_text(value, key, &secret->text, loading->problems);
    }
    if (!secret_read_file(loading, file, file_key, secret)) {
        return false;
    }
    if (strchr(secret->text, '\n') || strstr(secret->text, SOURCE_UNREADABLE)) {
        problems_add(loading->problems, secret->at, "%s: %s must hold one line of UTF-8 text", file_key,
                     secret->path);
        return false;
    }
    return true;
}

bool secret_read_pem(struct loading *loading, const struct node *node, const char *what, const char *label,
                     struct secret *secret) {
    if (node && strstr(node->text, "-----BEGIN")) {
        problems_add(loading->problems, node->at, "%s takes the path of a PEM file, not its content", what);
        return false;
    }
    if (!secret_read_file(loading, node, what, secret)) {
        return false;
    }
    char ending[NAME_LIMIT];
    text_print(ending, sizeof(ending), "%s-----", label);
    if (!strstr(secret->text, ending)) {
        problems_add(loading->problems, secret->at, "%s: %s holds no %s in PEM format", what, secret->path,
                     label);
        return false;
    }
    return true;
}
