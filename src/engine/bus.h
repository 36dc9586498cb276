// The stations on one bus, and whose exchange goes next. It is given the time, and never touches the link.
#pragma once

#include "engine/station.h"

struct bus {
    bool (*is_synchronised)(void); // the host's clock
    struct station **stations;
    size_t station_count;
    struct job *guests; // exchanges with units that need not be configured
    struct arbiter arbiter;
    struct station *speaker; // of the exchange in hand; NULL for the first guest's
    mono_time guest_rank;
    mono_time visited_at[UINT8_MAX + 1]; // the end of the last guest's exchange with each unit id
    duration reopen_gap;
    bool behind;     // a live round with a period waits for the wire
    uint64_t missed; // live rounds; for the owner to clear
};

// A bus starts zeroed, but for `is_synchronised`. It must have no stations or guests left at the end.
void bus_release(struct bus *bus);
void bus_add(struct bus *bus, struct station *station);
// NULL if there is none.
struct station *bus_station_of(const struct bus *bus, const struct device *device);
struct station *bus_station_at(const struct bus *bus, uint8_t unit_id);
bool bus_has_retirees(const struct bus *bus);
void bus_accept(struct bus *bus, struct job *job, struct instant now);
// Devices have come or gone, so any unit id may have been spoken to a moment ago.
void bus_note_change(struct bus *bus, mono_time now);
void bus_dismiss_guests(struct bus *bus, const char *why);

// Takes the steps that need no wire, and destroys the stations that have retired.
void bus_settle(struct bus *bus, struct instant now);
// Sets the exchange to make now; or returns false, and sets when to ask again.
bool bus_next(struct bus *bus, struct instant now, struct exchange *exchange, mono_time *wake);
void bus_hear(struct bus *bus, const struct exchange *exchange, const struct answer *answer,
              struct instant now);
