// The keys that a point and its cases have in common: unit, scale, limits and fault codes.
#pragma once

#include "profile/loader/loader.h"

extern const char *const view_keys[];

// Why the point cannot have this one of `view_keys`, as words that follow the key; NULL if it can.
const char *view_objection(const struct point *point, const char *key);
// Changes `view` by the keys in `map`, and returns the view_parts that they gave. `keeps_decimals`: the
// view's were chosen, and do not follow the scale.
unsigned view_read(struct loader *loader, const struct node *map, const struct point *point,
                   bool keeps_decimals, struct view *view);
// The view of a point without any of these keys.
struct view view_plain(void);
