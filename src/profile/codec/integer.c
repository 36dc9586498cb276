#include "profile/codec/integer.h"

#include "profile/codec/bits.h"
#include "profile/codec/exact.h"

#include <math.h>
#include <string.h>

enum {
    QUICK_DECIMALS = 18
};

struct scaling {
    struct exact scale, offset;
    struct exact min, max; // within both the type and the view
};

static struct exact value_at(const struct scaling *scaling, struct exact code) {
    return exact_add(exact_times(scaling->scale, code), scaling->offset);
}

static struct exact code_nearest(const struct scaling *scaling, struct exact number) {
    return exact_divide(exact_subtract(number, scaling->offset), scaling->scale);
}

static bool scaling_holds(const struct scaling *scaling, struct exact number) {
    return !exact_less(number, scaling->min) && !exact_less(scaling->max, number);
}

static struct scaling scaling_unbounded(const struct view *view) {
    return (struct scaling){.scale = exact_from_decimal(view->scale),
                            .offset = exact_from_decimal(view->offset)};
}

static struct scaling scaling_of(const struct point *point, const struct view *view) {
    struct scaling scaling = scaling_unbounded(view);
    int64_t low;
    uint64_t high;
    bits_code_range(point, &low, &high);
    struct exact first = value_at(&scaling, exact_whole((uint64_t)low, true));
    struct exact last = value_at(&scaling, exact_whole(high, false));
    scaling.min = view->scale.digits < 0 ? last : first;
    scaling.max = view->scale.digits < 0 ? first : last;
    if (isfinite(view->min) && exact_less(scaling.min, exact_from_double(view->min))) {
        scaling.min = exact_from_double(view->min);
    }
    if (isfinite(view->max) && exact_less(exact_from_double(view->max), scaling.max)) {
        scaling.max = exact_from_double(view->max);
    }
    return scaling;
}

static struct exact code_widen(const struct point *point, int64_t code) {
    return exact_whole((uint64_t)code, bits_are_signed(point));
}

// False on overflow.
static bool digits_align(int64_t *digits, unsigned from, unsigned to) {
    for (; from < to; from++) {
        if (__builtin_mul_overflow(*digits, 10, digits)) {
            return false;
        }
    }
    int64_t dropped = 0;
    for (; from > to; from--, *digits /= 10) {
        dropped = *digits % 10;
    }
    *digits += (dropped >= 5) - (dropped <= -5);
    return true;
}

// The value's digits, if 64 bits hold every step on the way: so for nearly every reading.
static bool digits_quickly(const struct view *view, int64_t code, int64_t *digits) {
    unsigned common =
        view->scale.decimals > view->offset.decimals ? view->scale.decimals : view->offset.decimals;
    int64_t offset = view->offset.digits;
    return view->decimals <= QUICK_DECIMALS && !__builtin_mul_overflow(code, view->scale.digits, digits) &&
           digits_align(digits, view->scale.decimals, common) &&
           digits_align(&offset, view->offset.decimals, common) &&
           !__builtin_add_overflow(*digits, offset, digits) && digits_align(digits, common, view->decimals);
}

void integer_decode(const struct point *point, const struct view *view, int64_t code, struct value *value) {
    int64_t digits;
    if ((code >= 0 || bits_are_signed(point)) && digits_quickly(view, code, &digits)) {
        value_set_decimal(value, digits, view->decimals);
        return;
    }
    struct scaling scaling = scaling_unbounded(view);
    exact_to_value(value_at(&scaling, code_widen(point, code)), view->decimals, value);
}

// Steps count from the view's minimum, so that it is always one of them.
static struct exact step_nearest(const struct scaling *scaling, const struct view *view,
                                 struct exact number) {
    struct exact step = exact_from_double(view->step);
    struct exact origin = exact_from_double(isfinite(view->min) ? view->min : 0);
    number = exact_add(origin, exact_times(step, exact_divide(exact_subtract(number, origin), step)));
    if (exact_less(scaling->max, number)) {
        return exact_subtract(number, step);
    }
    return exact_less(number, scaling->min) ? exact_add(number, step) : number;
}

bool integer_encode(const struct point *point, const struct view *view, const char *number, int64_t *code) {
    struct scaling scaling = scaling_of(point, view);
    struct exact wanted = exact_parse(number), nearest = code_nearest(&scaling, wanted);
    // The range comes first: a coarse step must not pull a number from outside into it.
    if (view->step > 0 && scaling_holds(&scaling, value_at(&scaling, nearest))) {
        nearest = code_nearest(&scaling, step_nearest(&scaling, view, wanted));
    }
    *code = (int64_t)exact_low_bits(nearest);
    return scaling_holds(&scaling, value_at(&scaling, nearest));
}

bool integer_in_range(const struct point *point, const struct view *view, int64_t code) {
    struct scaling scaling = scaling_of(point, view);
    return scaling_holds(&scaling, value_at(&scaling, code_widen(point, code)));
}

static void end_show(struct exact end, struct value *value) {
    exact_to_value(end, EXACT_DECIMALS, value);
    char *last = value->text + strlen(value->text) - 1;
    while (*last == '0') {
        last--;
    }
    last[*last != '.'] = '\0';
}

void integer_ends(const struct point *point, const struct view *view, struct value *min, struct value *max) {
    struct scaling scaling = scaling_of(point, view);
    end_show(scaling.min, min);
    end_show(scaling.max, max);
}

struct limits integer_limits(const struct point *point, const struct view *view) {
    struct scaling scaling = scaling_of(point, view);
    return (struct limits){exact_to_double(scaling.min), exact_to_double(scaling.max),
                           view->step > 0 ? view->step : fabs(exact_to_double(scaling.scale))};
}
