// Points that wait for each other could never be read.
#pragma once

#include "profile/loader/loader.h"

// Reports a circle in `read_needs`, or a chain of them that is too long to follow by recursion.
void circles_check(struct loader *loader);
