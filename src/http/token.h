// The secret that allows writes.
#pragma once

#include "config/config.h"

// The configured token, else that of the token file, which is made if it is missing. Release it with free().
char *token_obtain(const struct http_config *config, struct error *error);
// Takes the same time wherever the two differ.
bool token_matches(const char *token, const char *offered);
