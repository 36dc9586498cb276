// A value as users see it.
#pragma once

#include "base/buffer.h"

#include <stdbool.h>
#include <stdint.h>

enum value_kind {
    VALUE_NULL,
    VALUE_BOOLEAN,
    VALUE_NUMBER,
    VALUE_LABEL,
    VALUE_TEXT
};
enum {
    VALUE_TEXT_SIZE = 256
};

struct value {
    enum value_kind kind;
    // For comparing and charting: the number; 0 or 1; a label's code; a time of day in minutes; the seconds
    // from 1970 to a date or a clock's local time. NAN for other text.
    double number;
    // UTF-8. For all but labels and text this is the JSON literal, so a number keeps its exact digits.
    char text[VALUE_TEXT_SIZE];
};

// The least and greatest number that may be written, and the distance between two.
struct limits {
    double min, max, step;
};

void value_set_null(struct value *value);
void value_set_boolean(struct value *value, bool truth);
// With the fewest digits that give the same double. Null for NaN and infinity.
void value_set_number(struct value *value, double number);
// digits / 10^decimals, with exactly that many decimals, which may be up to 18.
void value_set_decimal(struct value *value, int64_t digits, unsigned decimals);
// False if the text is too long.
bool value_set_text(struct value *value, const char *text);
// From a command line, a topic or a file, where nothing marks the kind: true, false, a number, or else text.
bool value_parse(struct value *value, const char *text);
void value_add_json(const struct value *value, struct buffer *json);
