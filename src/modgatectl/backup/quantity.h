// A setting's value with its unit: an object like a reading, with `value` and perhaps `unit`.
#pragma once

#include "base/yaml/node.h"
#include "modgatectl/json.h"

// From the file, for the profile's `point`. NULL if it adds a problem.
json_t *quantity_read(const struct node *node, const char *name, const json_t *point,
                      struct problems *problems);
// As it stands in a backup: the value, or for a number with a unit, text such as "21.5 °C".
json_t *quantity_stored(const json_t *quantity);
// A quantity without a unit agrees with any.
bool quantity_units_agree(const json_t *wanted, const json_t *reading);
bool quantity_equal(const json_t *wanted, const json_t *reading);
