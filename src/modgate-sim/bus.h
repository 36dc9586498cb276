// The units behind one port, and the timing rules by which they hear a request or miss it.
#pragma once

#include "modbus/serve.h"
#include "modgate-sim/unit.h"

enum {
    BUS_UNIT_LIMIT = 255
};

struct bus {
    struct unit *units[BUS_UNIT_LIMIT];
    size_t unit_count;
    bool paced;
    mono_time replied_at;
};

// The scheduler may hold this process up, so a request's time is known only within bounds. A master gets the
// benefit of the doubt.
struct arrival {
    mono_time earliest;
    struct instant latest;
    uint32_t baud; // 0 where there is no serial line
};

// Or NULL.
struct unit *bus_find(const struct bus *bus, uint8_t unit_id);
// The scattered read that the unit knows by this function code, or NULL.
const struct scatter *bus_scatter(const struct unit *unit, uint8_t function);
// Whether any unit has a rule that needs a close bound on `earliest`.
bool bus_times_requests(const struct bus *bus);
// False if the unit stays silent. On a paced bus, returns when the reply would have crossed the wire.
bool bus_ask(struct bus *bus, struct unit *unit, const struct pdu *request, struct arrival arrival,
             struct pdu *reply);
void bus_release(struct bus *bus);
