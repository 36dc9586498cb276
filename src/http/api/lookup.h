// What routes take from a path or a query. One that fails has answered the call.
#pragma once

#include "http/call.h"

// Release it with device_release(). NULL on failure.
struct device *lookup_device(struct call *call, const char *name);
// A part of `config`. NULL on failure.
const struct bus_config *lookup_bus(struct call *call, const struct config *config, const char *name);
// NO_POINT on failure.
uint32_t lookup_point(struct call *call, const struct device *device, const char *name);
// A parameter that is true or false; false if it is absent.
bool lookup_flag(struct call *call, const char *name, bool *flag);
// For each point, whether `?points=` names it; without that, all that the configuration does not leave out.
// Release it with free(). NULL on failure.
bool *lookup_points(struct call *call, const struct device *device);
