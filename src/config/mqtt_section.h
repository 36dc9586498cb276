// The `mqtt` section.
#pragma once

#include "config/loading.h"

extern const char *const mqtt_section_keys[];
extern const char *const mqtt_tls_keys[];

// Needs the site and the devices.
void mqtt_section_read(struct loading *loading, const struct node *section);
