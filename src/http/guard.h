// Who may ask what. A check that fails has answered the call.
#pragma once

#include "http/call.h"

enum permission {
    PERMIT_ANYONE,  // holds nothing of the site
    PERMIT_READERS, // anyone on a loopback listener or with `public_read`, else the token
    PERMIT_TOKEN,
};

struct guard {
    const struct http_config *config;
    char *token;
    bool loopback;
};

// Keeps other sites' pages from reaching a loopback listener through a browser, and notes a CORS origin.
bool guard_check_origin(const struct guard *guard, struct call *call);
bool guard_check_permission(const struct guard *guard, struct call *call, enum permission permission);
