// The routes that read devices.
#pragma once

#include "http/call.h"

void devices_get_health(struct call *call);
void devices_get_all(struct call *call);
void devices_get_one(struct call *call);
void devices_get_point(struct call *call);
