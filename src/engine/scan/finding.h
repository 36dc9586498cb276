// A unit that a scan has found, and how it stands to the configuration.
#pragma once

#include "config/config.h"
#include "profile/value.h"

struct finding {
    uint8_t unit_id;
    struct line line;
    const struct profile *profile; // NULL if no signature fits
    struct value model;            // or null
    duration latency;
    bool any_unit_id; // its replies name another unit id

    const struct device_config *device; // the configured device that it is; or NULL
    char name[64];                      // under which it can be added; "" if it cannot
    duration timeout;                   // that it needs, if the one it would get is too short; else 0
    struct error note;                  // what else the user should know; or ""
};

PRINTF_LIKE(2) void finding_add_note(struct finding *finding, const char *format, ...);
// Sets `name` and `timeout`, or notes what stands in the way of adding the unit.
void finding_advise(struct finding *finding, const struct config *config, const struct bus_config *bus,
                    const struct finding *earlier, size_t earlier_count);
// The configured device with this unit id, or NULL.
const struct device_config *bus_device_at(const struct bus_config *bus, uint8_t unit_id);
