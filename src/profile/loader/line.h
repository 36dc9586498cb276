// The serial settings and unit ids that a device has and can have.
#pragma once

#include "profile/loader/loader.h"

void line_read(struct loader *loader, const struct node *root);
