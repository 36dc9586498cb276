// The checks of a write that need nothing from the device.
#pragma once

#include "engine/job.h"

// False if the job has failed.
bool permit_write(struct job *job);
