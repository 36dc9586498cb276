#include "http/body.h"

#include <jansson.h>
#include <stdlib.h>
#include <string.h>

static const char *const examples[] = {
    [BODY_VALUE] = "{\"value\": 21.5}",
    [BODY_VALUES] = "{\"values\": {\"POINT\": 21.5}}",
    [BODY_CONFIRMATION] = "{\"confirm\": true}",
};

struct parser {
    struct body *body;
    enum body_shape shape;
    const char *unread; // the text after the last number that was taken
    bool invalid_value;
    struct error *error;
};

// jansson keeps no digits, and neither its integers nor a double hold every u64. It does keep the members'
// order, and has checked the text, so the next number of the walk is the next one outside a string.
static bool take_number(struct parser *parser, struct value *value) {
    const char *at = parser->unread;
    for (bool quoted = false; quoted || !strchr("-0123456789", *at); at++) {
        if (*at == '"') {
            quoted = !quoted;
        } else if (*at == '\\') {
            at++;
        }
    }
    size_t length = strspn(at, "+-.0123456789eE");
    parser->unread = at + length;
    char *digits = text_format("%.*s", (int)length, at);
    bool taken = value_parse(value, digits) && value->kind == VALUE_NUMBER;
    free(digits);
    return taken;
}

// Returns what is wrong with it, or NULL.
static const char *take_value(struct parser *parser, const json_t *json, struct value *value) {
    if (json_is_boolean(json)) {
        value_set_boolean(value, json_is_true(json));
        return NULL;
    }
    if (json_is_number(json)) {
        return take_number(parser, value) ? NULL : "has too many digits";
    }
    if (json_is_string(json)) {
        return value_set_text(value, json_string_value(json)) ? NULL : "is too long";
    }
    return "must be a number, true, false or a string";
}

static bool take_item(struct parser *parser, const char *point, const json_t *json) {
    struct body_item *item = &parser->body->items[parser->body->count++];
    item->point = point ? text_copy(point) : NULL;
    const char *fault = take_value(parser, json, &item->value);
    parser->invalid_value = fault != NULL;
    return !fault ||
           error_set(parser->error, "the value%s%.100s %s", point ? " of " : "", point ? point : "", fault);
}

static bool take_items(struct parser *parser, json_t *values) {
    if (json_object_size(values) == 0) {
        return error_set(parser->error, "\"values\" must map at least one point to its value");
    }
    parser->body->items = memory_alloc(json_object_size(values), sizeof(struct body_item));
    const char *point;
    json_t *json;
    json_object_foreach(values, point, json) {
        if (!take_item(parser, point, json)) {
            return false;
        }
    }
    return true;
}

static bool take_flag(struct parser *parser, const char *key, const json_t *json, bool *flag) {
    *flag = json_is_true(json);
    return json_is_boolean(json) || error_set(parser->error, "\"%s\" must be true or false", key);
}

static bool take_member(struct parser *parser, const char *key, json_t *json) {
    if (strcmp(key, "confirm") == 0) {
        return take_flag(parser, key, json, &parser->body->confirm);
    }
    if (parser->shape != BODY_CONFIRMATION && strcmp(key, "dry_run") == 0) {
        return take_flag(parser, key, json, &parser->body->dry_run);
    }
    if (parser->shape == BODY_VALUE && strcmp(key, "value") == 0) {
        parser->body->items = memory_alloc(1, sizeof(struct body_item));
        return take_item(parser, NULL, json);
    }
    if (parser->shape == BODY_VALUES && strcmp(key, "values") == 0) {
        return take_items(parser, json);
    }
    // Were it ignored, a misspelt "dry_run" would write.
    return error_set(parser->error, "the body has the unknown member \"%.100s\"%s", key,
                     parser->shape == BODY_CONFIRMATION ? "" : " (the options are confirm and dry_run)");
}

static bool take_members(struct parser *parser, json_t *root) {
    if (!json_is_object(root)) {
        return error_set(parser->error, "the body is no JSON object");
    }
    const char *key;
    json_t *json;
    json_object_foreach(root, key, json) {
        if (!take_member(parser, key, json)) {
            return false;
        }
    }
    return parser->shape == BODY_CONFIRMATION || parser->body->count > 0 ||
           error_set(parser->error, "the body has no value");
}

static json_t *load(const char *text, size_t length, struct error *error) {
    json_error_t failure;
    json_t *root = json_loadb(text, length,
                              JSON_REJECT_DUPLICATES | JSON_DECODE_INT_AS_REAL | JSON_DECODE_ANY, &failure);
    if (!root) {
        error_set(error, "the body is no valid JSON at line %d, column %d: %s", failure.line, failure.column,
                  failure.text);
    }
    return root;
}

enum body_verdict body_parse(struct body *body, enum body_shape shape, const struct buffer *text,
                             struct error *error) {
    *body = (struct body){0};
    if (shape == BODY_CONFIRMATION && text->length == 0) {
        return BODY_OK;
    }
    struct parser parser = {.body = body, .shape = shape, .unread = buffer_text(text), .error = error};
    bool has_nul = strlen(parser.unread) != text->length; // jansson lets one pass after a number
    json_t *root = has_nul ? NULL : load(parser.unread, text->length, error);
    bool taken = root && take_members(&parser, root);
    json_decref(root);
    if (taken || parser.invalid_value) {
        return taken ? BODY_OK : BODY_INVALID_VALUE;
    }
    error_set(error, "%s; send one like %s", has_nul ? "the body is not UTF-8 text" : error->text,
              examples[shape]);
    return BODY_MALFORMED;
}

void body_release(struct body *body) {
    for (size_t i = 0; i < body->count; i++) {
        free(body->items[i].point);
    }
    free(body->items);
    *body = (struct body){0};
}
