// Conditions and their tests.
#pragma once

#include "profile/loader/loader.h"

// A test of the point's value.
bool matcher_read(struct loader *loader, const struct point *point, const struct node *node,
                  struct matcher *matcher);
// `what` is the key. A NULL node gives the empty condition. A test of the point `skipped` is left out.
struct condition condition_read(struct loader *loader, const struct node *node, const char *what,
                                uint32_t skipped);
