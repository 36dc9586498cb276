// The words that device profiles and the Modbus layer share.
#pragma once

#include "base/clock.h"

enum table {
    TABLE_COIL,
    TABLE_DISCRETE,
    TABLE_INPUT,
    TABLE_HOLDING,
    TABLE_COUNT
};
enum parity {
    PARITY_NONE,
    PARITY_EVEN,
    PARITY_ODD
};

// Lists of names end in NULL.
extern const char *const table_names[];
extern const char *const parity_names[];

static inline bool table_holds_bits(enum table table) {
    return table == TABLE_COIL || table == TABLE_DISCRETE;
}

// Settings of a serial line, which always has 8 data bits.
struct line {
    uint32_t baud;
    enum parity parity;
    uint8_t stop_bits;
};

bool line_equal(const struct line *a, const struct line *b);
duration line_character_time(const struct line *line);
// The standard's silence between frames: 3.5 characters, or 1.75 ms above 19200 baud.
duration line_frame_gap(const struct line *line);

enum {
    LINE_TEXT_SIZE = 24
};
// "9600 8E1"
void line_format(const struct line *line, char out[LINE_TEXT_SIZE]);

enum {
    SCATTER_LIMIT = 32
};

// A vendor function that reads a list of registers.
//   request: function, count, then each address less `base`
//   reply:   function, count, then each value, after its address if `echoes_addresses`
struct scatter {
    uint8_t function;
    uint8_t exception_function; // a second function code that its exceptions may carry, or 0
    enum table table;
    uint8_t max;                        // registers a request, at most SCATTER_LIMIT
    uint8_t count_bytes, address_bytes; // 1 or 2
    uint16_t base;
    bool echoes_addresses;
};
