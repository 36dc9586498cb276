// Where the local daemon listens and keeps its token, by its configuration. Only `http` and `state_dir` are
// looked at: a mistake elsewhere, or a secret that this user cannot read, must not hide the daemon.
#pragma once

#include "base/arena.h"
#include "base/error.h"

enum {
    TOKEN_PLACES = 4
};

struct discovery {
    const char *url;
    const char *certificate;                   // the file, or NULL
    const char *token_files[TOKEN_PLACES + 1]; // likeliest first, ending in NULL
    const char *doubt;                         // why the address may be wrong, or NULL
};

// With `config` NULL this reads the installed file, and without one gives the defaults.
// A file that is named must be readable.
bool discovery_run(struct discovery *discovery, const char *config, struct arena *arena, struct error *error);
