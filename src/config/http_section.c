#include "config/http_section.h"

#include "base/hash.h"
#include "config/address.h"
#include "config/secret.h"

#include <ctype.h>
#include <string.h>

const char *const http_section_keys[] = {"listen",       "token_file", "public_read", "hosts",
                                         "cors_origins", "tls",        NULL};
const char *const http_tls_keys[] = {"certificate", "key", NULL};

static bool fits_header(const char *text) {
    while (*text > ' ' && *text < 0x7F) {
        text++;
    }
    return !*text;
}

static void token_read(struct loading *loading, const struct node *node, struct http_config *http) {
    struct node credential = {
        .kind = NODE_SCALAR, .at = {loading->config->file, 1, 1}, .text = "credential:token"};
    if (!node && credential_exists("token")) {
        node = &credential;
    }
    struct secret token;
    if (!secret_read_file(loading, node, "token_file", &token)) {
        http->token_file = loading_format(loading, "%s/token", loading->config->state_dir);
        return;
    }
    if (!fits_header(token.text)) {
        problems_add(loading->problems, token.at,
                     "token_file: %s must hold one word of ASCII letters, digits and punctuation",
                     token.path);
    }
    http->token = arena_text(loading->arena, token.text);
    http->token_file = token.path;
}

// Browsers send hosts and origins in lower case.
static char *lower_case(struct loading *loading, const char *text) {
    char *copy = arena_text(loading->arena, text);
    for (char *c = copy; *c; c++) {
        *c = (char)tolower((unsigned char)*c);
    }
    return copy;
}

static void hosts_read(struct loading *loading, const struct node *node, struct http_config *http) {
    struct items items = items_of(loading, node, "hosts");
    const char **hosts = arena_alloc(loading->arena, items.count, sizeof(*hosts));
    for (size_t i = 0; i < items.count; i++) {
        hosts[i] = lower_case(loading, items.nodes[i]->text);
        if (!host_is_valid(hosts[i])) {
            problems_add(loading->problems, items.nodes[i]->at,
                         "hosts takes names such as gateway.example.org, without a scheme or a port");
        }
    }
    http->hosts = hosts;
    http->host_count = items.count;
}

// Drops the slash that an address bar adds.
static bool origin_tidy(char *origin) {
    char *host = strstr(origin, "://");
    if (!host || host == origin || !fits_header(origin)) {
        return false;
    }
    host += strlen("://");
    char *end = host + strcspn(host, "/*?#@,");
    if (strcmp(end, "/") == 0) {
        *end = '\0';
    }
    return end > host && !*end;
}

static void origins_read(struct loading *loading, const struct node *node, struct http_config *http) {
    struct items items = items_of(loading, node, "cors_origins");
    const char **origins = arena_alloc(loading->arena, items.count, sizeof(*origins));
    for (size_t i = 0; i < items.count; i++) {
        char *origin = lower_case(loading, items.nodes[i]->text);
        if (!origin_tidy(origin)) {
            problems_add(loading->problems, items.nodes[i]->at,
                         "cors_origins takes origins such as https://panel.example.org:3000, "
                         "without a path or a '*'");
        }
        origins[i] = origin;
    }
    http->cors_origins = origins;
    http->cors_origin_count = items.count;
}

static void tls_read(struct loading *loading, const struct node *map, struct http_config *http) {
    if (!read_map(map, "tls", http_tls_keys, loading->problems)) {
        return;
    }
    const struct node *certificate = node_get(map, "certificate"), *key = node_get(map, "key");
    if (!certificate || !key) {
        problems_add(loading->problems, map->at, "tls needs both a certificate and a key");
    }
    struct secret pem;
    if (secret_read_pem(loading, certificate, "certificate", "CERTIFICATE", &pem)) {
        http->tls_certificate = loading_format(loading, "%s\n", pem.text);
    }
    if (secret_read_pem(loading, key, "key", "PRIVATE KEY", &pem)) {
        http->tls_key = loading_format(loading, "%s\n", pem.text);
    }
}

static uint64_t texts_hash(uint64_t hash, const char *const *texts, size_t count) {
    for (size_t i = 0; i < count; i++) {
        hash = hash_text(hash, texts[i]);
    }
    return hash_number(hash, count);
}

static uint64_t http_fingerprint(const struct http_config *http) {
    const char *texts[] = {http->token, http->token_file, http->tls_certificate, http->tls_key};
    uint64_t hash = hash_number(endpoint_hash(HASH_START, &http->listen), http->public_read);
    hash = texts_hash(hash, texts, LENGTH(texts));
    hash = texts_hash(hash, http->hosts, http->host_count);
    return texts_hash(hash, http->cors_origins, http->cors_origin_count);
}

void http_section_read(struct loading *loading, const struct node *section) {
    struct http_config *http = &loading->config->http;
    http->listen = (struct endpoint){"127.0.0.1", "8502"};
    read_map(section, "http", http_section_keys, loading->problems);
    endpoint_read(loading, node_get(section, "listen"), "listen", &http->listen);
    token_read(loading, node_get(section, "token_file"), http);
    read_flag(node_get(section, "public_read"), "public_read", &http->public_read, loading->problems);
    hosts_read(loading, node_get(section, "hosts"), http);
    origins_read(loading, node_get(section, "cors_origins"), http);
    tls_read(loading, node_get(section, "tls"), http);
    http->fingerprint = http_fingerprint(http);
}
