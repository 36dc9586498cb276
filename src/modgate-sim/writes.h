// A unit's answers to writes.
#pragma once

#include "modbus/serve.h"
#include "modgate-sim/unit.h"

// Takes the whole frame and returns 0, or takes none of it and returns an exception.
uint8_t writes_answer(struct unit *unit, const struct query *query, struct instant now);
