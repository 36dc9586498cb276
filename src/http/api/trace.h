// The exchanges on a bus, as Server-Sent Events.
#pragma once

#include "http/call.h"

void trace_get(struct call *call);
