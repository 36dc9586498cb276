// Which function answers which request.
#pragma once

#include "http/guard.h"

// For a request that has come in whole. The call is then answered or suspended.
void routes_dispatch(const struct guard *guard, struct call *call);
