// Which daemon to talk to, and with which token.
#pragma once

#include "base/arena.h"
#include "base/error.h"

// Each is NULL unless the user gave it.
struct target_wishes {
    const char *url, *token_file, *ca_file, *config;
};

struct target {
    struct arena arena;
    const char *url;     // without a slash at the end
    const char *token;   // or NULL
    const char *ca_file; // NULL for the system's
    bool direct;         // on this host, so never through a proxy
    // `ca_file` is the local daemon's own certificate, which need not name the address that it is reached by.
    bool any_name;
    const char *token_advice;   // for when the daemon wants a token, or another
    const char *address_advice; // for when nothing answers
};

// Release the target whatever the result.
bool target_choose(struct target *target, const struct target_wishes *wishes, struct error *error);
void target_release(struct target *target);
