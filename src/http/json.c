#include "http/json.h"

#include <inttypes.h>
#include <math.h>

static bool follows_a_value(const struct buffer *json) {
    if (json->length == 0) {
        return false;
    }
    char last = json->data[json->length - 1];
    return last != '{' && last != '[' && last != ':' && last != ' ' && last != '\n';
}

void json_put_key(struct buffer *json, const char *key) {
    if (follows_a_value(json)) {
        buffer_add(json, ",", 1);
    }
    if (key) {
        buffer_add_json_string(json, key);
        buffer_add(json, ":", 1);
    }
}

void json_open_object(struct buffer *json, const char *key) {
    json_put_key(json, key);
    buffer_add(json, "{", 1);
}

void json_close_object(struct buffer *json) {
    buffer_add(json, "}", 1);
}

void json_open_array(struct buffer *json, const char *key) {
    json_put_key(json, key);
    buffer_add(json, "[", 1);
}

void json_close_array(struct buffer *json) {
    buffer_add(json, "]", 1);
}

void json_put_text(struct buffer *json, const char *key, const char *text) {
    json_put_key(json, key);
    if (text) {
        buffer_add_json_string(json, text);
    } else {
        buffer_add_text(json, "null");
    }
}

void json_put_optional(struct buffer *json, const char *key, const char *text) {
    if (text && *text) {
        json_put_text(json, key, text);
    }
}

void json_put_boolean(struct buffer *json, const char *key, bool truth) {
    json_put_key(json, key);
    buffer_add_text(json, truth ? "true" : "false");
}

void json_put_count(struct buffer *json, const char *key, uint64_t count) {
    json_put_key(json, key);
    buffer_print(json, "%" PRIu64, count);
}

void json_put_number(struct buffer *json, const char *key, double number) {
    if (isfinite(number)) {
        json_put_key(json, key);
        buffer_print(json, "%.15g", number);
    }
}

void json_put_milliseconds(struct buffer *json, const char *key, duration span) {
    json_put_number(json, key, round((double)span / MICROSECOND) / 1000);
}

void json_put_line(struct buffer *json, const char *key, const struct line *line) {
    json_open_object(json, key);
    json_put_count(json, "baud", line->baud);
    json_put_text(json, "parity", parity_names[line->parity]);
    json_put_count(json, "stop_bits", line->stop_bits);
    json_close_object(json);
}

void json_put_time(struct buffer *json, const char *key, wall_time time) {
    char text[TIME_TEXT_SIZE];
    wall_time_format(time, text);
    json_put_text(json, key, time ? text : NULL);
}

void json_put_reading(struct buffer *json, const struct reading *reading) {
    json_put_key(json, NULL);
    reading_add_json_members(reading, json);
}
