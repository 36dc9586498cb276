#include "profile/value.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define EXACT_IN_DOUBLE (1ULL << 53)

void value_set_null(struct value *value) {
    value->kind = VALUE_NULL;
    value->number = NAN;
    memcpy(value->text, "null", sizeof("null"));
}

void value_set_boolean(struct value *value, bool truth) {
    value->kind = VALUE_BOOLEAN;
    value->number = truth;
    memcpy(value->text, truth ? "true\0" : "false", sizeof("false"));
}

void value_set_decimal(struct value *value, int64_t digits, unsigned decimals) {
    uint64_t magnitude = digits < 0 ? -(uint64_t)digits : (uint64_t)digits, rest = magnitude;
    char text[32], *end = text + sizeof(text), *start = end;
    double divisor = 1;
    *--start = '\0';
    for (unsigned i = 0; i < decimals; i++, rest /= 10) {
        *--start = (char)('0' + rest % 10);
        divisor *= 10;
    }
    if (decimals) {
        *--start = '.';
    }
    do {
        *--start = (char)('0' + rest % 10);
        rest /= 10;
    } while (rest);
    if (digits < 0) {
        *--start = '-';
    }
    memcpy(value->text, start, (size_t)(end - start));
    value->kind = VALUE_NUMBER;
    value->number = magnitude <= EXACT_IN_DOUBLE ? (double)digits / divisor : strtod(start, NULL);
}

void value_set_number(struct value *value, double number) {
    if (!isfinite(number)) {
        value_set_null(value);
        return;
    }
    if (fabs(number) <= (double)EXACT_IN_DOUBLE && number == trunc(number)) {
        value_set_decimal(value, (int64_t)number, 0);
        return;
    }
    // %g drops trailing zeros, so the try with DBL_DIG digits also finds every shorter spelling.
    for (int digits = isnormal(number) ? DBL_DIG : 1; digits <= DBL_DECIMAL_DIG; digits++) {
        snprintf(value->text, sizeof(value->text), "%.*g", digits, number);
        if (strtod(value->text, NULL) == number) {
            break;
        }
    }
    value->kind = VALUE_NUMBER;
    value->number = number;
}

bool value_set_text(struct value *value, const char *text) {
    size_t length = strlen(text);
    if (length >= sizeof(value->text)) {
        value_set_null(value);
        return false;
    }
    memmove(value->text, text, length + 1);
    value->kind = VALUE_TEXT;
    value->number = NAN;
    return true;
}

static bool skip_digits(const char **text) {
    size_t count = strspn(*text, "0123456789");
    *text += count;
    return count > 0;
}

static bool is_json_number(const char *text) {
    text += *text == '-';
    if (*text == '0') {
        text++;
    } else if (!skip_digits(&text)) {
        return false;
    }
    if (*text == '.') {
        text++;
        if (!skip_digits(&text)) {
            return false;
        }
    }
    if (*text == 'e' || *text == 'E') {
        text += text[1] == '+' || text[1] == '-' ? 2 : 1;
        if (!skip_digits(&text)) {
            return false;
        }
    }
    return !*text;
}

bool value_parse(struct value *value, const char *text) {
    if (strcmp(text, "true") == 0 || strcmp(text, "false") == 0) {
        value_set_boolean(value, *text == 't');
        return true;
    }
    if (!value_set_text(value, text)) {
        return false;
    }
    double number = is_json_number(text) ? strtod(text, NULL) : NAN;
    if (isfinite(number)) {
        value->kind = VALUE_NUMBER;
        value->number = number;
    }
    return true;
}

void value_add_json(const struct value *value, struct buffer *json) {
    if (value->kind == VALUE_LABEL || value->kind == VALUE_TEXT) {
        buffer_add_json_string(json, value->text);
    } else {
        buffer_add_text(json, value->kind == VALUE_NULL ? "null" : value->text);
    }
}
