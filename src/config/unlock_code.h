// A device's `unlock`: the parts of the code that its profile asks for.
#pragma once

#include "config/loading.h"

void unlock_code_read(struct loading *loading, const struct node *map, struct device_config *device);
