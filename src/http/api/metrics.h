// Readings and the buses' figures in Prometheus's text format.
#pragma once

#include "http/call.h"

void metrics_get(struct call *call);
