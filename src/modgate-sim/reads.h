// A unit's answers to reads.
#pragma once

#include "modbus/serve.h"
#include "modgate-sim/unit.h"

// Fills `query->count` words and returns 0, or returns an exception.
uint8_t reads_answer(struct unit *unit, const struct query *query, uint16_t *words);
