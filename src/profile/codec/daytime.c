#include "profile/codec/daytime.h"

#include "profile/codec/bits.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    MINUTES_A_DAY = 24 * 60
};

void daytime_set(struct value *value, int minutes) {
    int hour = minutes / 60, minute = minutes % 60;
    char text[] = {(char)('0' + hour / 10),   (char)('0' + hour % 10),   ':',
                   (char)('0' + minute / 10), (char)('0' + minute % 10), '\0'};
    value_set_text(value, text);
    value->number = minutes;
}

static int code_to_minutes(const struct point *point, int code) {
    if (point->format == FORMAT_HHMM) {
        return code / 100 * 60 + code % 100;
    }
    return point->format == FORMAT_HALF_HOURS ? code * 30 : code;
}

static int minutes_to_code(const struct point *point, int minutes) {
    if (point->format == FORMAT_HHMM) {
        return minutes / 60 * 100 + minutes % 60;
    }
    return point->format == FORMAT_HALF_HOURS ? minutes / 30 : minutes;
}

bool daytime_decode(const struct point *point, int64_t code, struct value *value) {
    if (code < 0 || code > minutes_to_code(point, MINUTES_A_DAY)) {
        return false;
    }
    int minutes = code_to_minutes(point, (int)code);
    daytime_set(value, minutes);
    return minutes_to_code(point, minutes) == code;
}

bool daytime_parse(const char *text, int *minutes) {
    size_t digits = strspn(text, "0123456789");
    if (digits < 1 || digits > 2 || text[digits] != ':') {
        return false;
    }
    const char *rest = text + digits + 1;
    if (strspn(rest, "0123456789") != 2 || rest[2] || rest[0] > '5') {
        return false;
    }
    *minutes = (int)(strtol(text, NULL, 10) * 60 + strtol(rest, NULL, 10));
    return *minutes <= MINUTES_A_DAY;
}

struct limits daytime_limits(const struct point *point, const struct view *view) {
    int64_t low;
    uint64_t high;
    bits_code_range(point, &low, &high);
    bool all_fit = high >= (uint64_t)minutes_to_code(point, MINUTES_A_DAY);
    double last = all_fit ? MINUTES_A_DAY : code_to_minutes(point, (int)high);
    return (struct limits){fmax(view->min, 0), fmin(view->max, last),
                           fmax(view->step, code_to_minutes(point, 1))};
}

bool daytime_encode(const struct point *point, const struct view *view, int minutes, int64_t *code) {
    struct limits limits = daytime_limits(point, view);
    if (minutes < limits.min || minutes > limits.max) {
        return false;
    }
    double nearest = limits.min + round((minutes - limits.min) / limits.step) * limits.step;
    *code = minutes_to_code(point, (int)(nearest > limits.max ? nearest - limits.step : nearest));
    return true;
}
