// All profiles on the search path: what a unit might be, and what is safe to ask it.
#pragma once

#include "config/config.h"
#include "engine/scan/order.h"

// Starts zeroed.
struct catalogue {
    struct profile **profiles; // by name
    size_t count;
    uint8_t cleared[TABLE_COUNT][(UINT16_MAX + 1) / 8]; // a bit for each address that some read clears
};

// Takes over the reference.
void catalogue_add(struct catalogue *catalogue, struct profile *profile);
// Adds the profile of this name. False if its file is broken; a configured device's copy then stands in.
bool catalogue_load(struct catalogue *catalogue, const struct config *config, const char *name,
                    struct error *why);
void catalogue_release(struct catalogue *catalogue);

// False if any profile says that this read would clear something.
bool catalogue_may_read(const struct catalogue *catalogue, enum table table, uint16_t address,
                        uint16_t count);
// Whether the profile has a signature, and all of it may be read.
bool catalogue_may_test(const struct catalogue *catalogue, const struct profile *profile);
// The line settings to try, likeliest first. Release them with free().
struct line *catalogue_lines(const struct catalogue *catalogue, const struct bus_config *bus,
                             enum scan_lines which, size_t *count);

// A receiver looks at one stop bit only, so a unit is heard with either number.
bool lines_sound_alike(const struct line *a, const struct line *b);
// Whether such a device can be heard on this line. If so, the line is given stop bits that it supports.
bool line_fit_to_profile(struct line *line, const struct profile *profile);
