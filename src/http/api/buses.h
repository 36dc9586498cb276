// The route that tells how the buses are doing.
#pragma once

#include "http/call.h"

void buses_get_all(struct call *call);
