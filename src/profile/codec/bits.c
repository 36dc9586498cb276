#include "profile/codec/bits.h"

enum {
    WORD_LIMIT = 4
};

static uint64_t mask_of(unsigned width) {
    return width >= 64 ? UINT64_MAX : ((uint64_t)1 << width) - 1;
}

static bool is_bcd(const struct point *point) {
    return point->type == TYPE_BCD16 || point->type == TYPE_BCD32;
}

uint16_t bits_order_word(const struct point *point, uint16_t word) {
    return point->order == ORDER_BADC || point->order == ORDER_DCBA ? __builtin_bswap16(word) : word;
}

// Where the register of this significance stands; 0 is the most significant.
static size_t place_of(const struct point *point, size_t rank) {
    return point->order == ORDER_CDAB || point->order == ORDER_DCBA ? point->count - 1 - rank : rank;
}

static uint64_t registers_join(const struct point *point, const uint16_t *words) {
    uint64_t all = 0;
    for (size_t rank = 0; rank < point->count; rank++) {
        all = all << 16 | bits_order_word(point, words[place_of(point, rank)]);
    }
    return all;
}

unsigned bits_width(const struct point *point) {
    if (table_holds_bits(point->table)) {
        return 1;
    }
    return point->bit_count ? point->bit_count : 16U * point->count;
}

bool bits_are_signed(const struct point *point) {
    bool type_is = point->type == TYPE_I16 || point->type == TYPE_I32 || point->type == TYPE_I64;
    return type_is && bits_width(point) > 1;
}

uint64_t bits_get(const struct point *point, const uint16_t *words) {
    return registers_join(point, words) >> point->first_bit & mask_of(bits_width(point));
}

void bits_put(const struct point *point, uint64_t bits, uint16_t *words) {
    uint64_t own = mask_of(bits_width(point)) << point->first_bit;
    uint64_t all = bits << point->first_bit & own;
    if (point->bit_count) {
        all |= registers_join(point, words) & ~own;
    }
    for (size_t rank = point->count; rank-- > 0; all >>= 16) {
        words[place_of(point, rank)] = bits_order_word(point, (uint16_t)all);
    }
}

static bool bcd_read(uint64_t bits, int64_t *code) {
    *code = 0;
    for (int64_t weight = 1; bits; bits >>= 4, weight *= 10) {
        if ((bits & 15) > 9) {
            *code = -1;
            return false;
        }
        *code += (int64_t)(bits & 15) * weight;
    }
    return true;
}

bool bits_get_code(const struct point *point, const uint16_t *words, int64_t *code) {
    uint64_t bits = bits_get(point, words), mask = mask_of(bits_width(point));
    if (is_bcd(point)) {
        return bcd_read(bits, code);
    }
    *code = (int64_t)(bits_are_signed(point) && bits > mask >> 1 ? bits | ~mask : bits);
    return true;
}

void bits_put_code(const struct point *point, int64_t code, uint16_t *words) {
    uint64_t bits = (uint64_t)code;
    if (is_bcd(point)) {
        uint64_t rest = bits;
        bits = 0;
        for (unsigned place = 0; place < 32; place += 4, rest /= 10) {
            bits |= rest % 10 << place;
        }
    }
    bits_put(point, bits, words);
}

void bits_code_range(const struct point *point, int64_t *low, uint64_t *high) {
    uint64_t mask = mask_of(bits_width(point));
    *low = 0;
    *high = point->type == TYPE_BOOL ? 1 : mask;
    if (bits_are_signed(point)) {
        *high = mask >> 1;
        *low = -(int64_t)*high - 1;
    } else if (is_bcd(point)) {
        *high = 0;
        for (uint64_t weight = 1; mask; mask >>= 4, weight *= 10) {
            *high += (mask > 9 ? 9 : mask) * weight;
        }
    }
}

bool bits_are_fault(const struct point *point, const struct view *view, const uint16_t *words) {
    if (!view->fault_count || point->count > WORD_LIMIT) {
        return false;
    }
    uint64_t own = bits_get(point, words), mask = mask_of(bits_width(point));
    for (size_t i = 0; i < view->fault_count; i++) {
        uint64_t fault = view->faults[i];
        bool fits = fault <= mask || fault >= ~(mask >> 1); // the latter: a negative number
        // A pattern too wide for a bit field is one of the whole register.
        if (fits ? (fault & mask) == own : fault == registers_join(point, words)) {
            return true;
        }
    }
    return false;
}
