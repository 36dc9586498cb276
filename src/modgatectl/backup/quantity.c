#include "modgatectl/backup/quantity.h"

#include "base/yaml/read.h"
#include "profile/value.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

// The point's own spelling, or NULL.
static json_t *label_find(const json_t *point, const char *text) {
    json_t *labels = json_object_get(point, json_object_get(point, "enum") ? "enum" : "labels"), *label;
    const char *code;
    json_object_foreach(labels, code, label) {
        if (strcasecmp(json_text(label), text) == 0) {
            return json_incref(label);
        }
    }
    return NULL;
}

// Takes in a decimal comma, so that it is named as the mistake and not read as the start of a unit.
static size_t number_length(const char *text) {
    if (strncasecmp(text, "0x", 2) == 0) {
        return 2 + strspn(text + 2, "0123456789abcdefABCDEF");
    }
    size_t length = strspn(text, "+-.,0123456789");
    if (length > 0 && tolower((unsigned char)text[length]) == 'e') {
        size_t exponent = strspn(text + length + 1, "+-0123456789");
        length += exponent > 0 ? 1 + exponent : 0;
    }
    return length;
}

// What is spelt as JSON keeps its digits, which may be more than a double holds.
static json_t *number_read(const struct node *node, const char *name, struct problems *problems) {
    struct value value;
    if (!value_parse(&value, node->text) || value.kind != VALUE_NUMBER) {
        double number = 0;
        if (!read_number(node, name, &number, problems)) {
            return NULL;
        }
        value_set_number(&value, number);
    }
    return json_digits(value.text);
}

static json_t *measure_read(const struct node *node, const char *name, struct problems *problems) {
    size_t length = number_length(node->text);
    const char *unit = node->text + length + strspn(node->text + length, " ");
    char *digits = text_format("%.*s", (int)length, node->text);
    json_t *number =
        number_read(&(struct node){.kind = NODE_SCALAR, .at = node->at, .text = digits}, name, problems);
    free(digits);
    return number ? json_pack("{soss*}", "value", number, "unit", *unit ? unit : NULL) : NULL;
}

json_t *quantity_read(const struct node *node, const char *name, const json_t *point,
                      struct problems *problems) {
    const char *text = NULL;
    bool truth = false;
    if (json_member_is(point, "kind", "boolean")) {
        return read_flag(node, name, &truth, problems) ? json_pack("{sb}", "value", truth) : NULL;
    }
    if (!read_text(node, name, &text, problems)) {
        return NULL;
    }
    json_t *label = label_find(point, text);
    if (label) {
        return json_pack("{so}", "value", label);
    }
    bool is_code = json_member_is(point, "kind", "enum") && !node->quoted;
    if ((is_code || json_member_is(point, "kind", "number")) && number_length(text) > 0) {
        return measure_read(node, name, problems);
    }
    bool short_hour = json_member_is(point, "kind", "time") && text[0] && text[1] == ':';
    return json_pack("{ss+}", "value", short_hour ? "0" : "", text);
}

json_t *quantity_stored(const json_t *quantity) {
    json_t *value = json_object_get(quantity, "value");
    const char *unit = json_member_text(quantity, "unit");
    return json_is_digits(value) && *unit ? json_sprintf("%s %s", json_text(value), unit)
                                          : json_incref(value);
}

bool quantity_units_agree(const json_t *wanted, const json_t *reading) {
    const char *unit = json_member_text(wanted, "unit");
    return !*unit || json_member_is(reading, "unit", unit);
}

// Two large counts can differ and be the same double.
static bool numbers_equal(const char *a, const char *b) {
    bool whole = !strpbrk(a, ".eE") && !strpbrk(b, ".eE");
    return strtod(a, NULL) == strtod(b, NULL) && (!whole || strcmp(a + (*a == '-'), b + (*b == '-')) == 0);
}

bool quantity_equal(const json_t *wanted, const json_t *reading) {
    const json_t *a = json_object_get(wanted, "value"), *b = json_object_get(reading, "value");
    if (!json_member_is(reading, "quality", "good") || !quantity_units_agree(wanted, reading)) {
        return false;
    }
    return json_is_digits(a) && json_is_digits(b) ? numbers_equal(json_text(a), json_text(b))
                                                  : strcmp(json_text(a), json_text(b)) == 0;
}
