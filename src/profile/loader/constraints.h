// Orders that writes must keep between points.
#pragma once

#include "profile/loader/expand.h"

void constraints_read(struct loader *loader, const struct clauses *clauses);
