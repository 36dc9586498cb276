// The registers that the points cover.
#pragma once

#include "profile/loader/loader.h"

// Sets `cells` and each point's `cell`, and checks the points that share one.
void cells_derive(struct loader *loader);
