#include "http/guard.h"

#include "http/problem.h"
#include "http/token.h"

#include <arpa/inet.h>
#include <string.h>
#include <strings.h>

enum {
    HOST_SIZE = 256
};

// The host of "name:port" or "[address]:port"; "" if it is too long.
static void host_of(const char *authority, char host[HOST_SIZE]) {
    bool bracketed = *authority == '[';
    size_t length = strcspn(authority + bracketed, bracketed ? "]" : ":");
    length = length < HOST_SIZE ? length : 0;
    memcpy(host, authority + bracketed, length);
    host[length] = '\0';
}

static bool names_loopback(const char *authority) {
    char host[HOST_SIZE];
    host_of(authority, host);
    struct in_addr v4;
    struct in6_addr v6;
    return (inet_pton(AF_INET, host, &v4) == 1 && ntohl(v4.s_addr) >> 24 == IN_LOOPBACKNET) ||
           strcasecmp(host, "localhost") == 0 ||
           (inet_pton(AF_INET6, host, &v6) == 1 && IN6_IS_ADDR_LOOPBACK(&v6));
}

static bool names_listed_host(const struct http_config *config, const char *authority) {
    char host[HOST_SIZE];
    host_of(authority, host);
    for (size_t i = 0; i < config->host_count; i++) {
        if (strcasecmp(config->hosts[i], host) == 0) {
            return true;
        }
    }
    return false;
}

static bool is_cors_origin(const struct http_config *config, const char *origin) {
    for (size_t i = 0; i < config->cors_origin_count; i++) {
        if (strcasecmp(config->cors_origins[i], origin) == 0) {
            return true;
        }
    }
    return false;
}

// A reverse proxy may have replaced Host, so a listed name counts too.
static bool is_own_origin(const struct http_config *config, const char *origin, const char *host) {
    const char *mark = strstr(origin, "://");
    return mark && ((host && strcasecmp(mark + 3, host) == 0) || names_listed_host(config, mark + 3));
}

// An image or a frame in a foreign page is fetched without Origin. A link that the user follows is fine.
static bool is_embedded_elsewhere(const struct call *call) {
    const char *site = call_header(call, "Sec-Fetch-Site");
    if (!site || strcmp(site, "same-origin") == 0 || strcmp(site, "none") == 0) {
        return false;
    }
    const char *destination = call_header(call, "Sec-Fetch-Dest");
    return !destination || strcmp(destination, "document") != 0;
}

bool guard_check_origin(const struct guard *guard, struct call *call) {
    const char *origin = call_header(call, "Origin");
    if (origin && is_cors_origin(guard->config, origin)) {
        call->cors_origin = origin;
    }
    if (!guard->loopback) {
        return true;
    }
    const char *host = call_header(call, "Host");
    if (host && !names_loopback(host) && !names_listed_host(guard->config, host)) {
        return problem_answer(call, PROBLEM_FORBIDDEN,
                              "the Host \"%.100s\" is not this listener's; use localhost, or add the name to "
                              "http.hosts",
                              host);
    }
    bool foreign = origin ? !call->cors_origin && !is_own_origin(guard->config, origin, host)
                          : is_embedded_elsewhere(call);
    if (foreign) {
        return problem_answer(call, PROBLEM_FORBIDDEN,
                              "a page of another origin may not use this listener; to allow it, add its "
                              "origin to http.cors_origins");
    }
    return true;
}

static const char *bearer_token(const struct call *call) {
    static const char scheme[] = "Bearer ";
    const char *header = call_header(call, "Authorization");
    if (!header || strncasecmp(header, scheme, strlen(scheme)) != 0) {
        return NULL;
    }
    header += strlen(scheme);
    return header + strspn(header, " ");
}

bool guard_check_permission(const struct guard *guard, struct call *call, enum permission permission) {
    if (permission == PERMIT_ANYONE ||
        (permission == PERMIT_READERS && (guard->loopback || guard->config->public_read))) {
        return true;
    }
    const char *offered = bearer_token(call);
    if (offered && token_matches(guard->token, offered)) {
        return true;
    }
    call_add_header(call, "WWW-Authenticate", "Bearer realm=\"modgate\"");
    return problem_answer(
        call, PROBLEM_UNAUTHORIZED,
        "%s; send 'Authorization: Bearer TOKEN' with the token from the daemon's token file",
        offered ? "the token is wrong" : "this needs the token");
}
