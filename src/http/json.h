// Writes JSON into a buffer, with the commas. Not jansson, which cannot print a number with given digits.
// `key` is NULL for an item of an array and for the outermost value.
#pragma once

#include "base/wire.h"
#include "store/reading.h"

// Starts a member or an item whose value the caller adds.
void json_put_key(struct buffer *json, const char *key);
void json_open_object(struct buffer *json, const char *key);
void json_close_object(struct buffer *json);
void json_open_array(struct buffer *json, const char *key);
void json_close_array(struct buffer *json);

// NULL gives null.
void json_put_text(struct buffer *json, const char *key, const char *text);
// Adds nothing for NULL or "".
void json_put_optional(struct buffer *json, const char *key, const char *text);
void json_put_boolean(struct buffer *json, const char *key, bool truth);
void json_put_count(struct buffer *json, const char *key, uint64_t count);
// Adds nothing for NAN.
void json_put_number(struct buffer *json, const char *key, double number);
// To the microsecond.
void json_put_milliseconds(struct buffer *json, const char *key, duration span);
void json_put_line(struct buffer *json, const char *key, const struct line *line);
// 0 gives null.
void json_put_time(struct buffer *json, const char *key, wall_time time);
// Adds the reading's members to the open object.
void json_put_reading(struct buffer *json, const struct reading *reading);
