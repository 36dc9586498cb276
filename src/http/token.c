#include "http/token.h"

#include "base/file.h"
#include "base/log.h"

#include <errno.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>

enum {
    RANDOM_BYTES = 24,
    FILE_LIMIT = 4096
};

static bool token_generate(const char *path, struct buffer *text, struct error *error) {
    uint8_t bytes[RANDOM_BYTES];
    if (getrandom(bytes, sizeof(bytes), 0) != (ssize_t)sizeof(bytes)) {
        return error_set(error, "no random bytes: %s", strerror(errno));
    }
    for (size_t i = 0; i < sizeof(bytes); i++) {
        buffer_print(text, "%02x", bytes[i]);
    }
    buffer_add_text(text, "\n");
    char *copy = text_copy(path);
    // The service's group may read it, so that its members can use modgatectl.
    bool made = folder_create(dirname(copy), 0750, error) &&
                file_replace(path, text->data, text->length, 0640, error);
    free(copy);
    if (made) {
        log_notice("made a token for writes in %s", path);
    }
    return made;
}

static char *token_from_text(const char *text, const char *path, struct error *error) {
    text += strspn(text, " \t\r\n");
    int length = (int)strcspn(text, " \t\r\n");
    if (length == 0) {
        error_set(error, "the token file %s is empty; put a token in it, or delete it to get a new one",
                  path);
        return NULL;
    }
    return text_format("%.*s", length, text);
}

char *token_obtain(const struct http_config *config, struct error *error) {
    if (config->token) {
        return text_copy(config->token);
    }
    struct buffer text = {0};
    char *token = NULL;
    if (file_read(config->token_file, FILE_LIMIT, &text, error) ||
        (errno == ENOENT && token_generate(config->token_file, &text, error))) {
        token = token_from_text(buffer_text(&text), config->token_file, error);
    } else {
        error_prefix(error, "no token for writes (see state_dir and http.token_file)");
    }
    buffer_release(&text);
    return token;
}

bool token_matches(const char *token, const char *offered) {
    size_t length = strlen(token), offered_length = strlen(offered);
    volatile size_t difference = length ^ offered_length;
    for (size_t i = 0; length > 0 && i < offered_length; i++) {
        difference |= (unsigned char)(token[i % length] ^ offered[i]);
    }
    return length > 0 && difference == 0;
}
