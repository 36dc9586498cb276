// Profiles from text, for the loader's tests.
#pragma once

#include "../unit.h"
#include "profile/load.h"

// Fails the test if the profile is refused. It is released by the next call, or at exit.
const struct profile *loaded(const char *yaml);
// The points of the profile that `loaded` gave last.
const struct point *point_named(const char *name);
// Their names, separated by spaces; valid until the next call.
const char *names_in(struct point_list list);
// Fails the test if the profile loads. The problems are valid until the next call.
const char *refused(const char *yaml);

// A profile with exactly one mistake, and a part of the message.
struct mistake {
    const char *yaml, *message;
};
void assert_each_refused(const struct mistake *mistakes, size_t count);
