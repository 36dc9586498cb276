#include "modgatectl/json.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// The length of the string whose opening quote is at `text`.
static size_t string_length(const char *text, size_t left) {
    size_t length = 1;
    while (length < left && text[length] != '"') {
        length += text[length] == '\\' ? 2 : 1;
    }
    return length < left ? length + 1 : left;
}

static size_t number_length(const char *text, size_t left) {
    size_t length = 1;
    while (length < left && text[length] && strchr("+-.0123456789eE", text[length])) {
        length++;
    }
    return length;
}

json_t *json_parse(const char *text, size_t length) {
    struct buffer marked = {0};
    for (size_t at = 0, step = 0; at < length; at += step) {
        if (text[at] == '-' || (text[at] >= '0' && text[at] <= '9')) {
            step = number_length(text + at, length - at);
            buffer_print(&marked, "\"\\u0000%.*s\"", (int)step, text + at);
        } else {
            step = text[at] == '"' ? string_length(text + at, length - at) : 1;
            buffer_add(&marked, text + at, step);
        }
    }
    json_t *json = json_loadb(buffer_text(&marked), marked.length, JSON_ALLOW_NUL | JSON_DECODE_ANY, NULL);
    buffer_release(&marked);
    return json;
}

json_t *json_digits(const char *digits) {
    return json_parse(digits, strlen(digits));
}

json_t *json_count(size_t count) {
    char digits[24];
    text_print(digits, sizeof(digits), "%zu", count);
    return json_digits(digits);
}

bool json_is_digits(const json_t *json) {
    const char *text = json_string_value(json);
    size_t length = json_string_length(json);
    return length > 1 && !text[0] && strspn(text + 1, "+-.0123456789eE") == length - 1;
}

const char *json_text(const json_t *json) {
    if (json_is_boolean(json)) {
        return json_is_true(json) ? "true" : "false";
    }
    const char *text = json_string_value(json);
    return text ? text + json_is_digits(json) : "";
}

const char *json_member_text(const json_t *object, const char *key) {
    return json_text(json_object_get(object, key));
}

bool json_member_is(const json_t *object, const char *key, const char *text) {
    return strcmp(json_member_text(object, key), text) == 0;
}

double json_member_number(const json_t *object, const char *key) {
    return strtod(json_member_text(object, key), NULL);
}

json_t *json_set_of(const json_t *array) {
    json_t *set = json_object();
    for (size_t i = 0; i < json_array_size(array); i++) {
        json_object_set_new(set, json_text(json_array_get(array, i)), json_true());
    }
    return set;
}

// JSON would allow DEL and the C1 controls as they are, but a terminal obeys them.
static void string_write(const char *text, struct buffer *out) {
    buffer_add_text(out, "\"");
    for (const unsigned char *at = (const unsigned char *)text; *at; at++) {
        if (*at == 0xC2 && at[1] >= 0x80 && at[1] <= 0x9F) {
            buffer_print(out, "\\u%04x", *++at);
        } else if (*at < 0x20 || *at == 0x7F) {
            buffer_print(out, "\\u%04x", *at);
        } else {
            buffer_print(out, "%s%c", *at == '"' || *at == '\\' ? "\\" : "", *at);
        }
    }
    buffer_add_text(out, "\"");
}

static void object_write(const json_t *object, struct buffer *out) {
    const char *key, *separator = "";
    json_t *member;
    buffer_add_text(out, "{");
    json_object_foreach((json_t *)object, key, member) {
        buffer_add_text(out, separator);
        string_write(key, out);
        buffer_add_text(out, ":");
        json_write(member, out);
        separator = ",";
    }
    buffer_add_text(out, "}");
}

static void array_write(const json_t *array, struct buffer *out) {
    buffer_add_text(out, "[");
    for (size_t i = 0; i < json_array_size(array); i++) {
        buffer_add_text(out, i > 0 ? "," : "");
        json_write(json_array_get(array, i), out);
    }
    buffer_add_text(out, "]");
}

void json_write(const json_t *json, struct buffer *out) {
    if (json_is_object(json)) {
        object_write(json, out);
    } else if (json_is_array(json)) {
        array_write(json, out);
    } else if (json_is_digits(json) || json_is_boolean(json)) {
        buffer_add_text(out, json_text(json));
    } else if (json_is_string(json)) {
        string_write(json_text(json), out);
    } else {
        buffer_add_text(out, "null");
    }
}

void json_print(const json_t *json) {
    struct buffer text = {0};
    json_write(json, &text);
    puts(buffer_text(&text));
    buffer_release(&text);
}

void json_print_event(const char *event, const json_t *data) {
    json_t *named = json_pack("{ss}", "event", event);
    json_object_update(named, (json_t *)data);
    json_print(named);
    json_decref(named);
}
