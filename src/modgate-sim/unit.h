// One simulated device.
#pragma once

#include "profile/rules.h"

struct point_state {
    bool pinned;      // it was set or written, so it no longer wanders
    double base;      // a counter's value at the start; the seconds by which a clock is ahead of the host's
    mono_time due_at; // when a write that was taken will show; 0 if none waits
};

struct lock {
    unsigned given; // a bit for each part of the code that was set; with none, the unit is always open
    uint16_t code[UNLOCK_PART_LIMIT];
    unsigned wrong_codes;
    mono_time open_until;
};

struct unit {
    struct profile *profile;
    uint8_t id;
    struct line line;
    struct image image; // `known` says which points the unit has
    uint16_t *waiting;  // the words of writes that do not show yet, one a cell
    struct point_state *states;
    struct lock lock;
    mono_time started_at;
    mono_time moves_at;   // when its values next move
    mono_time deaf_until; // after a write
    mono_time ready_at;   // for another request
    bool quiet;
};

// Takes over the caller's reference to the profile.
struct unit *unit_create(struct profile *profile, mono_time now);
void unit_destroy(struct unit *unit);

PRINTF_LIKE(2) void unit_log(const struct unit *unit, const char *format, ...);
// Logs why, and returns the exception.
PRINTF_LIKE(3) uint8_t unit_refuse(const struct unit *unit, uint8_t exception, const char *format, ...);

// These touch only the point's own bits.
void point_copy(const struct point *point, const uint16_t *from, uint16_t *to);
void point_clear(const struct point *point, uint16_t *words);

// Stores the nearest value that the point can hold.
void unit_put_number(struct unit *unit, uint32_t point, double number);
// A number in one unit of measure as another: only degrees differ.
double point_convert(const struct point *point, double number, const char *from, const char *to);
// Gives a point new words, with all that the device does in consequence.
void unit_store(struct unit *unit, uint32_t point, const uint16_t *words, struct instant now);
// Gives the unit an id and line, and shows them in the points that set them.
void unit_connect(struct unit *unit, uint8_t id, struct line line);
