// A name look-up that can be left behind: getaddrinfo() has no deadline, so it runs on a thread of its own.
#pragma once

#include <netdb.h>
#include <stdbool.h>

struct lookup;

// An address in numbers needs no thread, and is done at once. NULL, with errno, if none can be started.
struct lookup *lookup_create(const char *host, const char *port);
// Does not wait.
void lookup_destroy(struct lookup *lookup);
bool lookup_is_done(const struct lookup *lookup);
// Of one that is not done; it becomes readable.
int lookup_fd(const struct lookup *lookup);
// Of one that is done. NULL if the name has no address; `cause` then says why.
const struct addrinfo *lookup_addresses(const struct lookup *lookup, const char **cause);
