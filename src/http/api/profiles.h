// The routes that describe profiles.
#pragma once

#include "http/call.h"

void profiles_get_all(struct call *call);
void profiles_get_one(struct call *call);
