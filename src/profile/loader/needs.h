// Which points must be known before another is read or written.
#pragma once

#include "profile/loader/loader.h"

// Sets each point's derived lists and `rule_set`. All else has been read without mistake.
void needs_derive(struct loader *loader);
