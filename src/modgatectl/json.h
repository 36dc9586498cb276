// JSON whose numbers keep their digits. jansson would make 21.0 into 21 and round a 64-bit counter, so here a
// number is a string that starts with a NUL, which no text of the daemon holds. Use these, not
// json_integer_value() or json_dumps(). All take NULL for an absent value.
#pragma once

#include "base/buffer.h"

#include <jansson.h>
#include <stdbool.h>

// NULL if the text is no JSON.
json_t *json_parse(const char *text, size_t length);
// `digits` must be a JSON number.
json_t *json_digits(const char *digits);
json_t *json_count(size_t count);
bool json_is_digits(const json_t *json);

// A string's text, a number's digits, "true" or "false"; "" for all else.
NEVER_NULL const char *json_text(const json_t *json);
// The same for a member of an object.
NEVER_NULL const char *json_member_text(const json_t *object, const char *key);
bool json_member_is(const json_t *object, const char *key, const char *text);
// 0 if it is absent.
double json_member_number(const json_t *object, const char *key);
// An object whose keys are the array's strings.
json_t *json_set_of(const json_t *array);

// On one line, with control characters escaped.
void json_write(const json_t *json, struct buffer *out);
// The same as a line of standard output.
void json_print(const json_t *json);
// An event's data, with its name as `event`.
void json_print_event(const char *event, const json_t *data);
