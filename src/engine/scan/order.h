// What a scan is asked to cover.
#pragma once

#include "base/clock.h"
#include "base/error.h"

enum {
    UNIT_ID_COUNT = UINT8_MAX + 1,
    LAST_ORDINARY_UNIT_ID = 247 // the standard reserves the rest
};

// Each includes those before it.
enum scan_lines {
    LINES_CONFIGURED, // the bus's and its devices'
    LINES_FACTORY,
    LINES_ALL
};
extern const char *const scan_lines_names[];

struct scan_order {
    bool units[UNIT_ID_COUNT];
    enum scan_lines lines;
    duration timeout; // for a unit's first reply; 0 leaves it to the scan
};

// The usual units, on the configured line settings.
void scan_order_init(struct scan_order *order);
// These take a user's words: "1-12,255", "factory", "300ms".
bool scan_order_set_units(struct scan_order *order, const char *text, struct error *error);
bool scan_order_set_lines(struct scan_order *order, const char *text, struct error *error);
bool scan_order_set_timeout(struct scan_order *order, const char *text, struct error *error);
