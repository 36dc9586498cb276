// Tokens, passwords and keys. No message ever quotes one.
#pragma once

#include "config/loading.h"

struct secret {
    const char *path; // of its file, or NULL
    const char *text; // without blanks around it; it ends with the loading
    struct position at;
};

// The file that `node` names by its path or as "credential:NAME".
bool secret_read_file(struct loading *loading, const struct node *node, const char *what,
                      struct secret *secret);
// One line: the value of `key` in `map`, or the content of the file under KEY_file.
bool secret_read(struct loading *loading, const struct node *map, const char *key, struct secret *secret);
// A file that holds a PEM block whose label ends in `label`.
bool secret_read_pem(struct loading *loading, const struct node *node, const char *what, const char *label,
                     struct secret *secret);
// Whether systemd has passed a credential of this name.
bool credential_exists(const char *name);
