// The `modbus_server` section.
#pragma once

#include "config/loading.h"

extern const char *const proxy_section_keys[];

// Needs the devices and the HTTP listener.
void proxy_section_read(struct loading *loading, const struct node *section);
