// Sets of points that are shown as one climate control.
#pragma once

#include "profile/loader/expand.h"

void thermostats_read(struct loader *loader, const struct clauses *clauses);
