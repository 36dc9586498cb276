#include "profile/codec.h"

#include "profile/calendar.h"
#include "profile/codec/advice.h"
#include "profile/codec/bits.h"
#include "profile/codec/daytime.h"
#include "profile/codec/integer.h"
#include "profile/codec/real.h"
#include "profile/codec/shape.h"
#include "profile/codec/text.h"

#include <math.h>
#include <string.h>

bool codec_has_code(const struct point *point) {
    enum shape shape = shape_of(point);
    if (shape == SHAPE_TEXT) {
        return point->type != TYPE_STRING && point->count == 1;
    }
    return shape != SHAPE_REAL && shape != SHAPE_CALENDAR;
}

int64_t codec_code(const struct point *point, const uint16_t *words) {
    int64_t code;
    bits_get_code(point, words, &code);
    return code;
}

void codec_put_code(const struct point *point, int64_t code, uint16_t *words) {
    bits_put_code(point, code, words);
}

bool codec_same(const struct point *point, const uint16_t *a, const uint16_t *b) {
    return point->bit_count ? bits_get(point, a) == bits_get(point, b)
                            : memcmp(a, b, point->count * sizeof(*a)) == 0;
}

static const struct label *label_of_words(const struct point *point, const uint16_t *words) {
    int64_t code;
    if (!point->label_count || !codec_has_code(point) || !bits_get_code(point, words, &code)) {
        return NULL;
    }
    for (size_t i = 0; i < point->label_count; i++) {
        if (point->labels[i].code == code) {
            return &point->labels[i];
        }
    }
    return NULL;
}

static void label_decode(const struct label *label, struct value *value) {
    if (!label->name[strspn(label->name, "0123456789")] && value_parse(value, label->name) &&
        value->kind == VALUE_NUMBER) {
        return;
    }
    value_set_text(value, label->name);
    value->kind = VALUE_LABEL;
    value->number = (double)label->code;
}

static const struct label *label_of_value(const struct point *point, const struct value *value) {
    for (size_t i = 0; i < point->label_count && value->kind != VALUE_NULL; i++) {
        struct value shown;
        label_decode(&point->labels[i], &shown);
        bool both_numbers = shown.kind == VALUE_NUMBER && value->kind == VALUE_NUMBER;
        if (both_numbers ? shown.number == value->number : strcmp(shown.text, value->text) == 0) {
            return &point->labels[i];
        }
    }
    return NULL;
}

static bool shape_decode(const struct point *point, const struct view *view, const uint16_t *words,
                         struct value *value) {
    int64_t code;
    switch (shape_of(point)) {
    case SHAPE_REAL:
        return real_decode(point, view, bits_get(point, words), value);
    case SHAPE_CALENDAR:
        return calendar_decode(point, words, value);
    case SHAPE_TEXT:
        return text_decode(point, words, value);
    case SHAPE_DAYTIME:
        return bits_get_code(point, words, &code) && daytime_decode(point, code, value);
    case SHAPE_BOOLEAN:
        value_set_boolean(value, point->bit_count ? bits_get(point, words) != 0 : words[0] != 0);
        return true;
    default:
        if (!bits_get_code(point, words, &code)) {
            return false;
        }
        integer_decode(point, view, code, value);
        return true;
    }
}

bool codec_decode(const struct point *point, const struct view *view, const uint16_t *words,
                  struct value *value) {
    if (!bits_are_fault(point, view, words)) {
        const struct label *label = label_of_words(point, words);
        if (label) {
            label_decode(label, value);
            return true;
        }
        if (shape_decode(point, view, words, value)) {
            return true;
        }
    }
    value_set_null(value);
    return false;
}

static bool shape_in_range(const struct point *point, const struct view *view, const uint16_t *words) {
    int64_t code = codec_code(point, words);
    struct value time;
    switch (shape_of(point)) {
    case SHAPE_REAL:
        return real_in_range(point, view, bits_get(point, words));
    case SHAPE_DAYTIME:
        return daytime_decode(point, code, &time) && daytime_encode(point, view, (int)time.number, &code);
    case SHAPE_INTEGER:
        return integer_in_range(point, view, code);
    default:
        return false;
    }
}

bool codec_check(const struct point *point, const struct view *view, const uint16_t *words,
                 struct error *error) {
    if (point->is_trigger ? codec_code(point, words) == point->sends : label_of_words(point, words) != NULL) {
        return true;
    }
    struct value value;
    if (shape_of(point) == SHAPE_CALENDAR) {
        return calendar_check(point, view, words, error);
    }
    if (shape_of(point) == SHAPE_TEXT) {
        return text_decode(point, words, &value) || error_set(error, "give four numbers from 0 to 255");
    }
    if (point->is_trigger || shape_of(point) == SHAPE_BOOLEAN || !shape_decode(point, view, words, &value)) {
        value_set_number(&value, (double)bits_get(point, words));
        bool fits = !point->is_trigger && shape_of(point) == SHAPE_BOOLEAN && value.number <= 1;
        return fits || advice_refuse(point, view, &value, "is not a valid code", error);
    }
    if (!shape_in_range(point, view, words)) {
        return advice_refuse(point, view, &value, "is out of range", error);
    }
    if (value.number > 0 && value.number < point->zero_below) {
        return advice_refuse(point, view, &value, "would be stored as 0", error);
    }
    if (bits_are_fault(point, view, words)) {
        return error_set(error, "%s is the device's code for a fault; give another value", value.text);
    }
    return true;
}

static bool is_truth(const struct value *value) {
    return value->kind == VALUE_BOOLEAN ||
           (value->kind == VALUE_NUMBER && (value->number == 0 || value->number == 1));
}

// Many JSON libraries cannot carry 64 bits in a number, so such a point takes its digits as text too.
static bool is_number(const struct point *point, const struct value *value) {
    struct value parsed;
    return value->kind == VALUE_NUMBER || (value->kind == VALUE_TEXT && bits_width(point) > 32 &&
                                           value_parse(&parsed, value->text) && parsed.kind == VALUE_NUMBER);
}

// What is wrong with the value, or NULL.
static const char *code_encode(const struct point *point, const struct view *view, const struct value *value,
                               int64_t *code) {
    if (point->is_trigger) {
        *code = point->sends;
        return is_truth(value) && value->number == 1 ? NULL : "does not start this command";
    }
    int minutes;
    switch (shape_of(point)) {
    case SHAPE_BOOLEAN:
        *code = value->number == 1;
        return is_truth(value) ? NULL : "is not a boolean";
    case SHAPE_DAYTIME:
        if (!daytime_parse(value->text, &minutes)) {
            return "is not a time of day";
        }
        return daytime_encode(point, view, minutes, code) ? NULL : "is out of range";
    case SHAPE_INTEGER:
        if (!is_number(point, value)) {
            return "is not a number";
        }
        return integer_encode(point, view, value->text, code) ? NULL : "is out of range";
    default:
        return "is not a choice";
    }
}

static bool shape_encode(const struct point *point, const struct view *view, const struct value *value,
                         wall_time now, uint16_t *words, struct error *error) {
    enum shape shape = shape_of(point);
    if (shape == SHAPE_CALENDAR) {
        return calendar_encode(point, view, value, now, words, error);
    }
    if (shape == SHAPE_TEXT) {
        return value->kind == VALUE_NULL ? error_set(error, "null is not text; give text")
                                         : text_encode(point, value->text, words, error);
    }
    const char *problem;
    if (shape == SHAPE_REAL) {
        uint64_t bits = 0;
        problem = value->kind != VALUE_NUMBER                      ? "is not a number"
                  : real_encode(point, view, value->number, &bits) ? NULL
                                                                   : "is out of range";
        bits_put(point, bits, words);
    } else {
        int64_t code = 0;
        problem = code_encode(point, view, value, &code);
        bits_put_code(point, code, words);
    }
    return problem ? advice_refuse(point, view, value, problem, error)
                   : codec_check(point, view, words, error);
}

bool codec_encode(const struct point *point, const struct view *view, const struct value *value,
                  wall_time now, uint16_t *words, struct error *error) {
    const struct label *label = point->is_trigger ? NULL : label_of_value(point, value);
    if (label) {
        bits_put_code(point, label->code, words);
        return true;
    }
    uint16_t trial[POINT_REGISTER_LIMIT]; // a refusal leaves `words` as they were
    memcpy(trial, words, point->count * sizeof(*words));
    if (!shape_encode(point, view, value, now, trial, error)) {
        return false;
    }
    memcpy(words, trial, point->count * sizeof(*words));
    return true;
}

struct limits codec_limits(const struct point *point, const struct view *view) {
    switch (shape_of(point)) {
    case SHAPE_REAL:
        return real_limits(point, view);
    case SHAPE_DAYTIME:
        return daytime_limits(point, view);
    case SHAPE_CALENDAR:
        return calendar_limits(point, view);
    case SHAPE_TEXT:
        return (struct limits){NAN, NAN, NAN};
    default:
        return integer_limits(point, view);
    }
}
