// A point's history, as JSON or CSV.
#pragma once

#include "http/call.h"

void trends_get(struct call *call);
