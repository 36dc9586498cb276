#include "engine/scan/order.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

const char *const scan_lines_names[] = {"configured", "factory", "all", NULL};

void scan_order_init(struct scan_order *order) {
    *order = (struct scan_order){.units = {[254] = true, [255] = true}};
    for (size_t id = 1; id <= LAST_ORDINARY_UNIT_ID; id++) {
        order->units[id] = true;
    }
}

// 0 if no unit id stands here.
static unsigned take_unit_id(const char **at) {
    *at += strspn(*at, " ");
    if (!isdigit((unsigned char)**at)) {
        return 0;
    }
    char *end;
    unsigned long id = strtoul(*at, &end, 10);
    *at = end + strspn(end, " ");
    return id < UNIT_ID_COUNT ? (unsigned)id : 0;
}

bool scan_order_set_units(struct scan_order *order, const char *text, struct error *error) {
    memset(order->units, 0, sizeof(order->units));
    const char *at = text;
    do {
        unsigned first = take_unit_id(&at), last = first;
        if (*at == '-') {
            at++;
            last = take_unit_id(&at);
        }
        if (first == 0 || last < first || (*at && *at != ',')) {
            return error_set(error, "units must be ids from 1 to 255, as in 1-12,255, not \"%.100s\"", text);
        }
        for (unsigned id = first; id <= last; id++) {
            order->units[id] = true;
        }
    } while (*at++);
    return true;
}

bool scan_order_set_lines(struct scan_order *order, const char *text, struct error *error) {
    for (size_t i = 0; scan_lines_names[i]; i++) {
        if (strcmp(text, scan_lines_names[i]) == 0) {
            order->lines = (enum scan_lines)i;
            return true;
        }
    }
    return error_set(error, "lines must be configured, factory or all, not \"%.100s\"", text);
}

bool scan_order_set_timeout(struct scan_order *order, const char *text, struct error *error) {
    return (duration_parse(text, &order->timeout) && order->timeout >= MILLISECOND &&
            order->timeout <= 10 * SECOND) ||
           error_set(error, "timeout must be from 1ms to 10s, with its unit, not \"%.100s\"", text);
}
