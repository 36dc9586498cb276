// The simulator's loop.
#pragma once

#include "modgate-sim/bus.h"
#include "modgate-sim/port.h"

// Answers masters until `stop` can be read.
void server_run(struct bus *bus, const struct port *port, int stop);
