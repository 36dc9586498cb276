#include "config/loading.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    GLOB_TRY_LIMIT = 20000000,
    GLOB_BYTES_A_TRY = 32
};

const char *loading_format(struct loading *loading, const char *format, ...) {
    char *text;
    va_list arguments;
    va_start(arguments, format);
    if (vasprintf(&text, format, arguments) < 0) {
        abort(); // out of memory
    }
    va_end(arguments);
    const char *kept = arena_text(loading->arena, text);
    free(text);
    return kept;
}

bool text_read(struct loading *loading, const struct node *node, const char *what, const char **out) {
    const char *text;
    if (!read_text(node, what, &text, loading->problems)) {
        return false;
    }
    if (!*text) {
        problems_add(loading->problems, node->at, "%s is empty: give it a value, or remove the key", what);
        return false;
    }
    *out = arena_text(loading->arena, text);
    return true;
}

bool path_read(struct loading *loading, const struct node *node, const char *what, const char **out) {
    const char *path;
    if (!text_read(loading, node, what, &path)) {
        return false;
    }
    if (path[0] == '~') {
        problems_add(loading->problems, node->at,
                     "%s starts with '~', which only a shell expands: "
                     "write the whole path",
                     what);
        return false;
    }
    *out = path[0] == '/' ? path : loading_format(loading, "%s/%s", loading->folder, path);
    return true;
}

void name_make_safe(const char *text, char out[NAME_LIMIT + 1]) {
    size_t length = 0;
    for (; *text && length < NAME_LIMIT; text++) {
        bool plain = isascii(*text) && isalnum((unsigned char)*text);
        if (plain || (length > 0 && (*text == '_' || *text == '-'))) {
            out[length++] = *text;
        } else if (length > 0 && out[length - 1] != '-') {
            out[length++] = '-';
        }
    }
    out[length] = '\0';
}

bool name_read(struct loading *loading, const struct node *node, const char *what, const char **out) {
    if (!text_read(loading, node, what, out)) {
        return false;
    }
    char safe[NAME_LIMIT + 1];
    name_make_safe(*out, safe);
    if (strcmp(safe, *out) != 0) {
        problems_suggest(loading->problems, node->at, *safe ? safe : NULL,
                         "%s stands in URLs and topics: use up to %d of a-z, A-Z, 0-9, '-' and '_', "
                         "starting with a letter or a digit",
                         what, NAME_LIMIT);
    }
    return true;
}

struct items items_of(struct loading *loading, const struct node *node, const char *what) {
    if (!node) {
        return (struct items){0};
    }
    if (node->kind == NODE_SCALAR) {
        return (struct items){arena_copy(&loading->scratch, &node, 1, sizeof(node)), 1};
    }
    return read_list(node, what, loading->problems) ? (struct items){node->items, node->count}
                                                    : (struct items){0};
}

bool glob_tries_book(struct loading *loading, const struct node *glob, size_t count) {
    if (loading->glob_tries > GLOB_TRY_LIMIT) {
        return false;
    }
    uint64_t total = loading->glob_tries + (uint64_t)count * (1 + strlen(glob->text) / GLOB_BYTES_A_TRY);
    if (total > GLOB_TRY_LIMIT) {
        problems_add(loading->problems, glob->at,
                     "the file's globs pass the limit of %d comparisons with point names: use fewer",
                     GLOB_TRY_LIMIT);
        total = GLOB_TRY_LIMIT + 1;
    }
    loading->glob_tries = (size_t)total;
    return total <= GLOB_TRY_LIMIT;
}
