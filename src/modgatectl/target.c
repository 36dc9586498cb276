#include "modgatectl/target.h"

#include "base/file.h"
#include "base/yaml/source.h"
#include "modgatectl/discovery.h"

#include <arpa/inet.h>
#include <curl/curl.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define BLANKS " \t\r\n"
#define API_PREFIX "/api/v1"

enum {
    TOKEN_FILE_LIMIT = 4096
};

struct origin {
    const char *url, *scheme, *host, *port;
};

// Takes text from text_format().
static const char *kept(struct target *target, char *text) {
    const char *copy = arena_text(&target->arena, text);
    free(text);
    return copy;
}

// "" if the URL has no such part.
static char *url_part(struct target *target, CURLU *url, CURLUPart part, unsigned flags) {
    char *text = NULL;
    char *copy = arena_text(&target->arena, curl_url_get(url, part, &text, flags) == CURLUE_OK ? text : "");
    curl_free(text);
    return copy;
}

static void suffix_drop(char *text, const char *suffix) {
    size_t length = strlen(text), suffix_length = strlen(suffix);
    if (length >= suffix_length && strcmp(text + length - suffix_length, suffix) == 0) {
        text[length - suffix_length] = '\0';
    }
}

static bool origin_parse(struct target *target, const char *text, struct origin *origin) {
    CURLU *url = curl_url();
    bool parsed = curl_url_set(url, CURLUPART_URL, text, CURLU_GUESS_SCHEME) == CURLUE_OK &&
                  !*url_part(target, url, CURLUPART_USER, 0) && !strpbrk(text, "?#");
    char *whole = url_part(target, url, CURLUPART_URL, 0);
    suffix_drop(whole, "/");
    suffix_drop(whole, API_PREFIX);
    *origin = (struct origin){whole, url_part(target, url, CURLUPART_SCHEME, 0),
                              url_part(target, url, CURLUPART_HOST, 0),
                              url_part(target, url, CURLUPART_PORT, CURLU_DEFAULT_PORT)};
    curl_url_cleanup(url);
    return parsed && (strcmp(origin->scheme, "http") == 0 || strcmp(origin->scheme, "https") == 0);
}

static bool is_loopback(const char *host) {
    struct in_addr address;
    return strcasecmp(host, "localhost") == 0 || strcmp(host, "[::1]") == 0 ||
           (inet_pton(AF_INET, host, &address) == 1 && ntohl(address.s_addr) >> 24 == 127);
}

// Another port of this host is not the local daemon: it may well be a tunnel.
static bool is_same_daemon(const struct origin *given, const struct origin *local) {
    bool alias = strcasecmp(given->host, "localhost") == 0 &&
                 (strcmp(local->host, "127.0.0.1") == 0 || strcmp(local->host, "[::1]") == 0);
    return strcmp(given->scheme, local->scheme) == 0 && strcmp(given->port, local->port) == 0 &&
           (alias || strcasecmp(given->host, local->host) == 0);
}

static bool token_take(struct target *target, const char *text) {
    text += strspn(text, BLANKS);
    size_t length = 0;
    while (text[length] > ' ' && text[length] < 0x7F) {
        length++;
    }
    if (length == 0 || text[length + strspn(text + length, BLANKS)]) {
        return false;
    }
    target->token = kept(target, text_format("%.*s", (int)length, text));
    return true;
}

static bool token_load(struct target *target, const char *path, struct error *error) {
    struct buffer bytes = {0}, text = {0};
    struct problems ignored = {0};
    bool loaded = file_read(path, TOKEN_FILE_LIMIT, &bytes, error);
    if (loaded && !(source_decode(path, bytes.data, bytes.length, &text, &ignored) &&
                    token_take(target, buffer_text(&text)))) {
        loaded = error_set(error, "%s must hold the token as one word of ASCII", path);
    }
    if (loaded) {
        target->token_advice = kept(target, text_format("the token came from %s", path));
    }
    problems_release(&ignored);
    buffer_release(&bytes);
    buffer_release(&text);
    return loaded;
}

// Reads need no token on loopback, so finding none is no failure yet.
static void token_find(struct target *target, const struct discovery *local) {
    target->token_advice = "no token was found; name its file with --token-file";
    for (const char *const *path = local->token_files; *path; path++) {
        struct error error;
        if (access(*path, F_OK) != 0 && errno == ENOENT) {
            continue;
        }
        if (token_load(target, *path, &error)) {
            return;
        }
        target->token_advice = kept(
            target, text_format("%s; use sudo, join the group modgate, or give --token-file", error.text));
    }
}

static void local_adopt(struct target *target, const struct discovery *local, bool wants_token) {
    if (wants_token) {
        token_find(target, local);
    }
    if (!target->ca_file && local->certificate && access(local->certificate, R_OK) == 0) {
        target->ca_file = local->certificate;
        target->any_name = true;
    }
}

bool target_choose(struct target *target, const struct target_wishes *wishes, struct error *error) {
    *target = (struct target){
        .ca_file = wishes->ca_file,
        .token_advice = "give --token-file: the local token is sent to the local daemon's address only",
        .address_advice = "check the URL, and http.listen in that daemon's configuration",
    };
    struct discovery local;
    struct origin local_origin, origin;
    if (!discovery_run(&local, wishes->config, &target->arena, error)) {
        return false;
    }
    if (!origin_parse(target, wishes->url ? wishes->url : local.url, &origin)) {
        return error_set(error, "the URL must look like http://HOST:8502 or https://HOST:8502, "
                                "without a user or a query");
    }
    bool is_local = origin_parse(target, local.url, &local_origin) && is_same_daemon(&origin, &local_origin);
    target->url = origin.url;
    target->direct = is_local || is_loopback(origin.host);
    if (is_local) {
        local_adopt(target, &local, !wishes->token_file);
    }
    if (!wishes->url) {
        target->address_advice =
            local.doubt ? kept(target, text_format("that address is a guess (%s); give --url", local.doubt))
                        : "is it running (systemctl status modgate)? For another address, give --url";
    }
    return !wishes->token_file || token_load(target, wishes->token_file, error);
}

void target_release(struct target *target) {
    arena_release(&target->arena);
}
