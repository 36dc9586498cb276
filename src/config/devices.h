// The `devices` section.
#pragma once

#include "config/buses.h"

extern const char *const device_keys[];
extern const char *const write_budget_keys[];

// Each device holds a reference to its profile. After a mistake a device may lack its profile, bus or points.
// False if there are too many to read.
bool devices_read(struct loading *loading, const struct node *section, const struct bus_entries *buses);
