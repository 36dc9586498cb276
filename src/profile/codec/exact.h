// Fixed-point numbers with 24 decimals, wide enough for any 64-bit code times any scale. A double would lose
// digits, and 32-bit processors have no 128-bit integer.
#pragma once

#include "profile/profile.h"
#include "profile/value.h"

enum {
    EXACT_LIMBS = 8,
    EXACT_DECIMALS = 24
};

// Two's complement, the least significant limb first.
struct exact {
    uint32_t limbs[EXACT_LIMBS];
};

// Whole numbers carry no decimals: they count steps, and come from exact_divide() or exact_whole().
struct exact exact_whole(uint64_t bits, bool is_signed);
uint64_t exact_low_bits(struct exact whole);

struct exact exact_from_decimal(struct decimal decimal);
// From a JSON number. One too large for any point is held at about 10^44.
struct exact exact_parse(const char *text);
// The decimal that a finite double was written as: 0.1 is one tenth.
struct exact exact_from_double(double number);
// Rounds, a half away from zero.
void exact_to_value(struct exact number, unsigned decimals, struct value *value);
double exact_to_double(struct exact number);

struct exact exact_add(struct exact a, struct exact b);
struct exact exact_subtract(struct exact a, struct exact b);
struct exact exact_times(struct exact number, struct exact whole);
// The nearest whole number, a half away from zero.
struct exact exact_divide(struct exact number, struct exact divisor);
bool exact_less(struct exact a, struct exact b);
