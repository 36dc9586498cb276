#include "profile/codec/real.h"

#include "profile/codec/exact.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// The greatest f32, as it reads.
#define SINGLE_MAX 3.4028235e38
// Above this a double has no decimals to round.
#define DECIMALS_END 1e15

static double decimal_to_double(struct decimal decimal) {
    return (double)decimal.digits / pow(10, decimal.decimals);
}

static bool is_scaled(const struct view *view) {
    return view->offset.digits != 0 || decimal_to_double(view->scale) != 1;
}

static double digits_keep(double number, int digits) {
    char text[32];
    snprintf(text, sizeof(text), "%.*g", digits, number);
    return strtod(text, NULL);
}

// The double with the fewest digits that is this float: 123.456, not 123.45600128173828.
static double single_widen(float single) {
    for (int digits = isnormal(single) ? FLT_DIG : 1; digits < FLT_DECIMAL_DIG; digits++) {
        double number = digits_keep(single, digits);
        if (fabs(number) <= SINGLE_MAX && (float)number == single) {
            return number;
        }
    }
    return digits_keep(single, FLT_DECIMAL_DIG);
}

static double bits_to_number(const struct point *point, const struct view *view, uint64_t bits) {
    double number;
    if (point->type == TYPE_F32) {
        float single;
        memcpy(&single, &(uint32_t){(uint32_t)bits}, sizeof(single));
        number = single_widen(single);
    } else {
        memcpy(&number, &bits, sizeof(number));
    }
    if (!is_scaled(view)) {
        return number;
    }
    // The last digits would be the noise of binary arithmetic.
    return digits_keep(number * decimal_to_double(view->scale) + decimal_to_double(view->offset), DBL_DIG);
}

static uint64_t number_to_bits(const struct point *point, const struct view *view, double number) {
    number = (number - decimal_to_double(view->offset)) / decimal_to_double(view->scale);
    if (point->type == TYPE_F32) {
        uint32_t bits;
        memcpy(&bits, &(float){fabs(number) <= SINGLE_MAX ? (float)number : INFINITY}, sizeof(bits));
        return bits;
    }
    uint64_t bits;
    memcpy(&bits, &number, sizeof(bits));
    return bits;
}

bool real_decode(const struct point *point, const struct view *view, uint64_t bits, struct value *value) {
    double number = bits_to_number(point, view, bits);
    if (view->decimals && fabs(number) < DECIMALS_END) {
        exact_to_value(exact_from_double(number), view->decimals, value);
    } else {
        value_set_number(value, number);
    }
    return isfinite(number);
}

struct limits real_limits(const struct point *point, const struct view *view) {
    double greatest = point->type == TYPE_F32 ? SINGLE_MAX : DBL_MAX;
    greatest = fmin(greatest * fabs(decimal_to_double(view->scale)), DBL_MAX);
    return (struct limits){fmax(view->min, -greatest), fmin(view->max, greatest), view->step};
}

bool real_in_range(const struct point *point, const struct view *view, uint64_t bits) {
    struct limits limits = real_limits(point, view);
    double number = bits_to_number(point, view, bits);
    // A limit that the type cannot hold exactly still admits the nearest number that it can.
    return isfinite(number) && (number >= limits.min || bits == number_to_bits(point, view, limits.min)) &&
           (number <= limits.max || bits == number_to_bits(point, view, limits.max));
}

bool real_encode(const struct point *point, const struct view *view, double number, uint64_t *bits) {
    struct limits limits = real_limits(point, view);
    if (!(number >= limits.min && number <= limits.max)) {
        return false;
    }
    if (limits.step > 0) {
        double origin = isnan(view->min) ? 0 : view->min;
        double steps = round(digits_keep((number - origin) / limits.step, DBL_DIG));
        number = digits_keep(origin + steps * limits.step, DBL_DIG);
        number = number > limits.max ? digits_keep(number - limits.step, DBL_DIG) : number;
    }
    *bits = number_to_bits(point, view, number);
    return real_in_range(point, view, *bits);
}
