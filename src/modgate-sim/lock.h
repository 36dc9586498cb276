// The unlock sequence of a profile, from the device's side.
#pragma once

#include "modbus/serve.h"
#include "modgate-sim/unit.h"

// Sets one part of the code that opens the unit.
bool lock_set_part(struct unit *unit, const char *part, const char *digits, struct error *error);
// False if some parts of the code are set and others are not.
bool lock_check_code(const struct unit *unit, struct error *error);

bool lock_is_open(const struct unit *unit, mono_time now);
// After too many wrong codes.
bool lock_has_shut_port(const struct unit *unit);
// Puts the state of the lock into the points that tell it.
void lock_show(struct unit *unit, mono_time now);

bool lock_is_addressed(const struct unit *unit, const struct query *query);
// 0, also for a wrong code, or an exception.
uint8_t lock_try(struct unit *unit, const struct query *query, mono_time now);
