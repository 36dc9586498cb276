// Numbers and bits as Modbus lays them out.
#pragma once

#include <stddef.h>
#include <stdint.h>

// `width` is 1 or 2 bytes, high byte first.
static inline uint16_t number_get(const uint8_t *bytes, size_t width) {
    return width == 1 ? bytes[0] : (uint16_t)(bytes[0] << 8 | bytes[1]);
}

static inline uint16_t word_get(const uint8_t *bytes) {
    return number_get(bytes, 2);
}

static inline void word_put(uint8_t *bytes, uint16_t word) {
    bytes[0] = (uint8_t)(word >> 8);
    bytes[1] = (uint8_t)word;
}

static inline uint16_t bit_get(const uint8_t *bytes, size_t index) {
    return bytes[index / 8] >> (index % 8) & 1;
}
