// Listening TCP sockets.
#pragma once

#include "base/error.h"

// A socket that does not block; or -1, with an error that advises on `setting`, which gave the address.
int listen_on(const char *host, const char *port, const char *setting, struct error *error);
