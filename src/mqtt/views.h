// The units and limits that hold for a device's points now, which cases may change.
#pragma once

#include "profile/rules.h"
#include "store/device.h"

// Rebuilds the registers from the readings, for rules_view(). Release it with image_release().
void views_init_image(struct image *image, const struct device *device);
// One flag a point: whether its value can change another's view. Release with free().
bool *views_find_deciders(const struct profile *profile);
