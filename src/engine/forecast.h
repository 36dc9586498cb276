// How a bus would be polled, worked out without opening it.
#pragma once

#include "config/config.h"

// Adds each device's rounds with their reads, and the bus's expected load, as lines of text.
void forecast_describe(const struct bus_config *bus, struct buffer *text);
