// A point's bits in its registers: byte order, bit fields, sign and BCD.
#pragma once

#include "profile/profile.h"

// Between the wire's byte order in one register and the high byte first, either way.
uint16_t bits_order_word(const struct point *point, uint16_t word);

// The rest is for points of at most four registers.
unsigned bits_width(const struct point *point);
bool bits_are_signed(const struct point *point);
// The point's own bits, in the order abcd.
uint64_t bits_get(const struct point *point, const uint16_t *words);
// Keeps the bits that are not the point's.
void bits_put(const struct point *point, uint64_t bits, uint16_t *words);

// False for bad BCD. A u64 above INT64_MAX has a negative code.
bool bits_get_code(const struct point *point, const uint16_t *words, int64_t *code);
void bits_put_code(const struct point *point, int64_t code, uint16_t *words);
// The codes that fit.
void bits_code_range(const struct point *point, int64_t *low, uint64_t *high);

bool bits_are_fault(const struct point *point, const struct view *view, const uint16_t *words);
