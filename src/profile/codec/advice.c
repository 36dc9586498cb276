#include "profile/codec/advice.h"

#include "base/suggest.h"
#include "profile/codec/daytime.h"
#include "profile/codec/integer.h"
#include "profile/codec/real.h"
#include "profile/codec/shape.h"

enum {
    QUOTE_SIZE = 48,
    LIST_LENGTH = 330 // leaves room in an error for the rest, and for its context
};

static void labels_add(const struct point *point, struct buffer *advice) {
    for (size_t i = 0; i < point->label_count; i++) {
        if (advice->length > LIST_LENGTH) {
            buffer_print(advice, " and %zu more", point->label_count - i);
            return;
        }
        buffer_print(advice, "%s%s", i ? ", " : "", point->labels[i].name);
    }
}

static void numbers_add(const struct point *point, const struct view *view, struct buffer *advice) {
    struct value min, max;
    if (shape_of(point) == SHAPE_REAL) {
        struct limits limits = real_limits(point, view);
        value_set_number(&min, limits.min);
        value_set_number(&max, limits.max);
    } else {
        integer_ends(point, view, &min, &max);
    }
    if (point->zero_below > min.number && point->zero_below > 0) {
        buffer_add_text(advice, min.number <= 0 ? "0, or " : "");
        value_set_number(&min, point->zero_below);
    }
    buffer_print(advice, "a number from %s to %s", min.text, max.text);
    if (view->unit) {
        buffer_print(advice, " %s", view->unit);
    }
}

static void times_add(const struct point *point, const struct view *view, struct buffer *advice) {
    struct limits limits = daytime_limits(point, view);
    struct value min, max;
    daytime_set(&min, (int)limits.min);
    daytime_set(&max, (int)limits.max);
    buffer_print(advice, "a time from \"%s\" to \"%s\"", min.text, max.text);
}

static void accepted_add(const struct point *point, const struct view *view, struct buffer *advice) {
    enum shape shape = shape_of(point);
    if (point->is_trigger || shape == SHAPE_BOOLEAN) {
        buffer_add_text(advice, point->is_trigger ? "true" : "true or false");
        return;
    }
    if (shape == SHAPE_ENUM) {
        buffer_add_text(advice, "one of ");
    } else {
        (shape == SHAPE_DAYTIME ? times_add : numbers_add)(point, view, advice);
        buffer_add_text(advice, point->label_count ? ", or " : "");
    }
    labels_add(point, advice);
}

static void suggestion_add(const struct point *point, const struct value *value, struct buffer *advice) {
    struct suggestion suggestion = {.typed = value->text};
    for (size_t i = 0; value->kind == VALUE_TEXT && i < point->label_count; i++) {
        suggestion_offer(&suggestion, point->labels[i].name);
    }
    if (suggestion.best) {
        buffer_print(advice, " (did you mean %s?)", suggestion.best);
    }
}

bool advice_refuse(const struct point *point, const struct view *view, const struct value *value,
                   const char *problem, struct error *error) {
    char quoted[QUOTE_SIZE];
    text_print(quoted, sizeof(quoted), "%s", value->kind == VALUE_NULL ? "null" : value->text);
    const char *mark = value->kind == VALUE_TEXT || value->kind == VALUE_LABEL ? "\"" : "";
    struct buffer advice = {0};
    buffer_print(&advice, "%s%s%s %s; give ", mark, quoted, mark, problem);
    accepted_add(point, view, &advice);
    suggestion_add(point, value, &advice);
    error_set(error, "%s", buffer_text(&advice));
    buffer_release(&advice);
    return false;
}
