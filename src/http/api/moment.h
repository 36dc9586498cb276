// A time as a query gives it.
#pragma once

#include "base/clock.h"

// RFC 3339, a date (UTC), seconds since 1970, "now", or a duration before now such as "-24h".
bool moment_parse(const char *text, wall_time now, wall_time *time);
