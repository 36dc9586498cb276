// A profile's thermostat in Home Assistant's terms, where one mode stands for both power and season.
#pragma once

#include "engine/job.h"

enum {
    THERMOSTAT_MODE_LIMIT = 4
};

// NULL if there is none.
const struct thermostat *thermostat_find(const struct profile *profile, const char *name);
bool thermostat_state_needs(const struct thermostat *thermostat, uint32_t point);
// Adds `{"mode": …, "action": …}`, with null for what is not known.
void thermostat_add_state(const struct thermostat *thermostat, const struct device *device,
                          struct buffer *json);
// Of "off", "heat", "cool" and "auto". Returns their count.
size_t thermostat_modes(const struct thermostat *thermostat, const char *modes[THERMOSTAT_MODE_LIMIT]);
// Adds the writes that select the mode to the job. False if the thermostat has no such mode to select.
bool thermostat_select(const struct thermostat *thermostat, const char *mode, struct job *job);
