// The change feed as Server-Sent Events.
#pragma once

#include "http/call.h"

void events_get(struct call *call);
