#include "base/yaml/read.h"

#include "base/suggest.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    QUOTED_SIZE = 64
};

struct quoted {
    char text[QUOTED_SIZE];
};

// The start of a value, short enough to leave room for the rest of the message.
static struct quoted quote(const char *text, size_t length) {
    struct quoted quoted;
    text_print(quoted.text, sizeof(quoted.text), "%.*s", (int)length, text);
    return quoted;
}

static void report_value(const struct node *node, const char *what, const char *expected,
                         struct problems *problems) {
    if (node->kind == NODE_SCALAR) {
        problems_add(problems, node->at, "%s must be %s, not '%s'", what, expected,
                     quote(node->text, QUOTED_SIZE).text);
    } else if (node->kind == NODE_NULL) {
        problems_add(problems, node->at, "%s has no value: it must be %s", what, expected);
    } else {
        problems_add(problems, node->at, "%s must be %s, not a %s", what, expected,
                     node->kind == NODE_MAP ? "map" : "list");
    }
}

static const char *closest(const char *typed, const char *const *words, const struct problems *problems) {
    struct suggestion suggestion = {.typed = typed};
    for (; *words && !problems_full(problems); words++) {
        suggestion_offer(&suggestion, *words);
    }
    return suggestion.best;
}

// "a, b or c"
static void words_list(const char *const *words, struct buffer *list) {
    for (size_t i = 0; words[i]; i++) {
        buffer_print(list, "%s%s", i == 0 ? "" : words[i + 1] ? ", " : " or ", words[i]);
    }
}

static bool words_hold(const char *const *words, const char *word) {
    while (*words && strcmp(*words, word) != 0) {
        words++;
    }
    return *words != NULL;
}

// What follows the key's first word is not quoted: in "{password:1234}" it is the value.
static void report_key(const struct node *key, const char *what, const char *const *keys,
                       struct problems *problems) {
    size_t length = strcspn(key->text, ":= ");
    struct quoted word = quote(key->text, length);
    if (key->text[length] && words_hold(keys, word.text)) {
        problems_add(problems, key->at, "write '%s: VALUE', with a colon and a space", word.text);
        return;
    }
    const char *more = key->text[length] ? "..." : "";
    const char *suggested = closest(key->text, keys, problems);
    suggested = suggested ? suggested : closest(word.text, keys, problems);
    struct buffer list = {0};
    if (!suggested && *keys && !problems_full(problems)) {
        buffer_add_text(&list, ": it takes ");
        words_list(keys, &list);
    }
    problems_suggest(problems, key->at, suggested, "unknown key '%s%s' in %s%s", word.text, more, what,
                     buffer_text(&list));
    buffer_release(&list);
}

bool read_map(const struct node *node, const char *what, const char *const *keys, struct problems *problems) {
    if (!node) {
        return false;
    }
    if (node->kind != NODE_MAP && node->kind != NODE_NULL) {
        problems_add(problems, node->at, "%s must be a map of 'key: value' entries%s", what,
                     node->kind == NODE_LIST ? ", not a list" : ", with a space after each colon");
        return false;
    }
    for (size_t i = 0; keys && i < node->count; i++) {
        if (!words_hold(keys, node->keys[i]->text)) {
            report_key(node->keys[i], what, keys, problems);
        }
    }
    return true;
}

bool read_secret_map(const struct node *node, const char *what, const char *const *keys,
                     struct problems *problems) {
    if (!read_map(node, what, NULL, problems)) {
        return false;
    }
    struct buffer list = {0};
    words_list(keys, &list);
    for (size_t i = 0; i < node->count; i++) {
        const struct node *key = node->keys[i];
        if (!words_hold(keys, key->text)) {
            problems_suggest(problems, key->at, closest(key->text, keys, problems),
                             "unknown key in %s: it takes %s, each with a colon and a space", what,
                             buffer_text(&list));
        }
    }
    buffer_release(&list);
    return true;
}

bool read_list(const struct node *node, const char *what, struct problems *problems) {
    if (node && node->kind != NODE_LIST && node->kind != NODE_NULL) {
        report_value(node, what, "a list such as [a, b]", problems);
        return false;
    }
    return node != NULL;
}

bool read_text(const struct node *node, const char *what, const char **out, struct problems *problems) {
    if (node && node->kind != NODE_SCALAR) {
        report_value(node, what, "text", problems);
        return false;
    }
    if (node) {
        *out = node->text;
    }
    return node != NULL;
}

bool read_flag(const struct node *node, const char *what, bool *out, struct problems *problems) {
    static const char *const spellings[] = {"false", "true", "no", "yes", "off", "on"};
    if (!node) {
        return false;
    }
    for (size_t i = 0; i < LENGTH(spellings); i++) {
        if (strcasecmp(node->text, spellings[i]) == 0) {
            *out = i % 2;
            return true;
        }
    }
    report_value(node, what, "true or false", problems);
    return false;
}

static void report_number(const struct node *node, const char *what, const char *expected,
                          struct problems *problems) {
    const char *comma = node->text + strspn(node->text, "+-0123456789.");
    if (comma[0] == ',' && isdigit((unsigned char)comma[1])) {
        problems_add(problems, node->at,
                     "%s has a comma in '%s': write a decimal comma as a point, and no thousands separator",
                     what, quote(node->text, QUOTED_SIZE).text);
    } else {
        report_value(node, what, expected, problems);
    }
}

static bool integer_parse(const char *text, int64_t *value) {
    const char *digits = text + (*text == '-' || *text == '+');
    char *end;
    errno = 0;
    *value = strtoll(text, &end, strncasecmp(digits, "0x", 2) == 0 ? 16 : 10);
    return isdigit((unsigned char)*digits) && !*end && errno == 0;
}

bool read_integer(const struct node *node, const char *what, int64_t min, int64_t max, int64_t *out,
                  struct problems *problems) {
    int64_t value;
    if (!node) {
        return false;
    }
    if (integer_parse(node->text, &value) && value >= min && value <= max) {
        *out = value;
        return true;
    }
    char expected[80] = "a whole number";
    if (min > INT64_MIN || max < INT64_MAX) {
        text_print(expected, sizeof(expected), "a whole number from %" PRId64 " to %" PRId64, min, max);
    }
    report_number(node, what, expected, problems);
    return false;
}

bool read_number(const struct node *node, const char *what, double *out, struct problems *problems) {
    if (!node) {
        return false;
    }
    char *end;
    double value = strtod(node->text, &end);
    if (end == node->text || *end || !isfinite(value)) {
        report_number(node, what, "a number", problems);
        return false;
    }
    *out = value;
    return true;
}

bool read_duration(const struct node *node, const char *what, duration min, duration max, duration *out,
                   struct problems *problems) {
    duration span;
    if (!node) {
        return false;
    }
    if (!duration_parse(node->text, &span)) {
        report_number(node, what, "a duration with a unit (ms, s, m, h or d), such as 500ms", problems);
        return false;
    }
    if (span < min || span > max) {
        char bound[TIME_TEXT_SIZE], expected[2 * TIME_TEXT_SIZE];
        duration_format(span < min ? min : max, bound);
        text_print(expected, sizeof(expected), "at %s %s", span < min ? "least" : "most", bound);
        report_value(node, what, expected, problems);
        return false;
    }
    *out = span;
    return true;
}

bool read_choice(const struct node *node, const char *what, const char *const *choices, int *out,
                 struct problems *problems) {
    if (!node) {
        return false;
    }
    for (int i = 0; choices[i]; i++) {
        if (node->kind == NODE_SCALAR && strcasecmp(node->text, choices[i]) == 0) {
            *out = i;
            return true;
        }
    }
    struct buffer list = {0};
    words_list(choices, &list);
    if (node->kind == NODE_SCALAR) {
        problems_suggest(problems, node->at, closest(node->text, choices, problems),
                         "%s must be %s, not '%s'", what, buffer_text(&list),
                         quote(node->text, QUOTED_SIZE).text);
    } else {
        report_value(node, what, buffer_text(&list), problems);
    }
    buffer_release(&list);
    return false;
}
