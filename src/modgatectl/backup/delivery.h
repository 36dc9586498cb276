// Writes the settings of a plan that differ, and reads them all back.
#pragma once

#include "modgatectl/backup/plan.h"

// A setting that is refused is noted in the plan, and stops no other. False, with the client's failure set,
// if the daemon or the device is lost, or the user interrupts.
bool plan_deliver(struct plan *plan);
