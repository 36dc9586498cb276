// A scan of a bus, as Server-Sent Events.
#pragma once

#include "http/call.h"

void scan_post(struct call *call);
