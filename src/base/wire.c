#include "base/wire.h"

#include "base/memory.h"

const char *const table_names[] = {"coil", "discrete", "input", "holding", NULL};
const char *const parity_names[] = {"none", "even", "odd", NULL};

bool line_equal(const struct line *a, const struct line *b) {
    return a->baud == b->baud && a->parity == b->parity && a->stop_bits == b->stop_bits;
}

duration line_character_time(const struct line *line) {
    int bits = 1 + 8 + (line->parity != PARITY_NONE) + line->stop_bits;
    return (bits * SECOND + line->baud - 1) / line->baud;
}

duration line_frame_gap(const struct line *line) {
    // The standard counts 11 bits a character, also where a line sends only 10.
    duration character = time_max(line_character_time(line), 11 * SECOND / line->baud);
    return line->baud > 19200 ? 1750 * MICROSECOND : (7 * character + 1) / 2;
}

void line_format(const struct line *line, char out[LINE_TEXT_SIZE]) {
    text_print(out, LINE_TEXT_SIZE, "%u 8%c%u", line->baud, "NEO"[line->parity], line -> stop_bits);
}
