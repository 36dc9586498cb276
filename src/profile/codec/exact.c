#include "profile/codec/exact.h"

#include <stdlib.h>
#include <string.h>

enum {
    // Leaves room to add and to double below 2^255.
    TOP_LIMB_LIMIT = 4
};

struct exact exact_whole(uint64_t bits, bool is_signed) {
    struct exact whole = {{(uint32_t)bits, (uint32_t)(bits >> 32)}};
    for (size_t i = 2; i < EXACT_LIMBS; i++) {
        whole.limbs[i] = is_signed && bits >> 63 ? UINT32_MAX : 0;
    }
    return whole;
}

uint64_t exact_low_bits(struct exact whole) {
    return (uint64_t)whole.limbs[1] << 32 | whole.limbs[0];
}

struct exact exact_add(struct exact a, struct exact b) {
    uint64_t carry = 0;
    for (size_t i = 0; i < EXACT_LIMBS; i++, carry >>= 32) {
        carry += (uint64_t)a.limbs[i] + b.limbs[i];
        a.limbs[i] = (uint32_t)carry;
    }
    return a;
}

static struct exact negate(struct exact number) {
    for (size_t i = 0; i < EXACT_LIMBS; i++) {
        number.limbs[i] = ~number.limbs[i];
    }
    return exact_add(number, exact_whole(1, false));
}

static bool is_negative(struct exact number) {
    return number.limbs[EXACT_LIMBS - 1] >> 31;
}

static struct exact magnitude(struct exact number) {
    return is_negative(number) ? negate(number) : number;
}

struct exact exact_subtract(struct exact a, struct exact b) {
    return exact_add(a, negate(b));
}

bool exact_less(struct exact a, struct exact b) {
    return is_negative(exact_subtract(a, b));
}

struct exact exact_times(struct exact number, struct exact whole) {
    struct exact product = {{0}};
    for (size_t i = 0; i < EXACT_LIMBS; i++) {
        uint64_t carry = 0;
        for (size_t j = 0; whole.limbs[i] && i + j < EXACT_LIMBS; j++, carry >>= 32) {
            carry += (uint64_t)whole.limbs[i] * number.limbs[j] + product.limbs[i + j];
            product.limbs[i + j] = (uint32_t)carry;
        }
    }
    return product;
}

struct exact exact_divide(struct exact number, struct exact divisor) {
    struct exact dividend = magnitude(number), size = magnitude(divisor), rest = {{0}}, quotient = {{0}};
    for (int bit = 32 * EXACT_LIMBS - 1; bit >= 0; bit--) {
        rest = exact_add(rest, rest);
        rest.limbs[0] |= dividend.limbs[bit / 32] >> bit % 32 & 1;
        if (!exact_less(rest, size)) {
            rest = exact_subtract(rest, size);
            quotient.limbs[bit / 32] |= 1U << bit % 32;
        }
    }
    quotient = exact_add(quotient, exact_whole(!exact_less(exact_add(rest, rest), size), false));
    return is_negative(number) == is_negative(divisor) ? quotient : negate(quotient);
}

static unsigned pop_digit(struct exact *size) {
    uint64_t rest = 0;
    for (size_t i = EXACT_LIMBS; i-- > 0; rest %= 10) {
        rest = rest << 32 | size->limbs[i];
        size->limbs[i] = (uint32_t)(rest / 10);
    }
    return (unsigned)rest;
}

static bool push_digit(struct exact *size, unsigned digit) {
    if (size->limbs[EXACT_LIMBS - 1] >= TOP_LIMB_LIMIT) {
        return false;
    }
    *size = exact_add(exact_times(*size, exact_whole(10, false)), exact_whole(digit, false));
    return true;
}

static struct exact shift(struct exact size, long places, bool negative) {
    for (long i = 0; i < places; i++) {
        push_digit(&size, 0);
    }
    for (long i = 0; i > places; i--) {
        pop_digit(&size);
    }
    return negative ? negate(size) : size;
}

struct exact exact_from_decimal(struct decimal decimal) {
    struct exact size = magnitude(exact_whole((uint64_t)decimal.digits, true));
    return shift(size, EXACT_DECIMALS - decimal.decimals, decimal.digits < 0);
}

struct exact exact_parse(const char *text) {
    bool negative = *text == '-', in_fraction = false;
    struct exact size = {{0}};
    long places = EXACT_DECIMALS;
    for (text += negative; *text && strchr(".0123456789", *text); text++) {
        if (*text == '.') {
            in_fraction = true;
        } else {
            places += !push_digit(&size, (unsigned)(*text - '0')) - in_fraction;
        }
    }
    long exponent = *text ? strtol(text + 1, NULL, 10) : 0, limit = 2 * VALUE_TEXT_SIZE;
    exponent = exponent > limit ? limit : exponent < -limit ? -limit : exponent;
    return shift(size, places + exponent, negative);
}

struct exact exact_from_double(double number) {
    struct value value;
    value_set_number(&value, number);
    return exact_parse(value.text);
}

static bool is_zero(struct exact number) {
    return memcmp(&number, &(struct exact){{0}}, sizeof(number)) == 0;
}

void exact_to_value(struct exact number, unsigned decimals, struct value *value) {
    struct exact size = magnitude(number);
    unsigned dropped = 0;
    decimals = decimals < EXACT_DECIMALS ? decimals : EXACT_DECIMALS;
    for (unsigned i = decimals; i < EXACT_DECIMALS; i++) {
        dropped = pop_digit(&size);
    }
    size = exact_add(size, exact_whole(dropped >= 5, false));
    bool negative = is_negative(number) && !is_zero(size);

    char text[96], *start = text + sizeof(text);
    *--start = '\0';
    for (unsigned i = 0; i <= decimals || !is_zero(size); i++) {
        if (i > 0 && i == decimals) {
            *--start = '.';
        }
        *--start = (char)('0' + pop_digit(&size));
    }
    if (negative) {
        *--start = '-';
    }
    value_parse(value, start);
}

double exact_to_double(struct exact number) {
    struct value value;
    exact_to_value(number, EXACT_DECIMALS, &value);
    return value.number;
}
