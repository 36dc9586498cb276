// Profiles from YAML files.
#pragma once

#include "base/yaml/problems.h"
#include "profile/profile.h"

// Where profiles are looked for: these folders in order, then the shipped ones. Those are in
// $MODGATE_PROFILE_DIR if set; else in the source tree for a program run from a build folder; else installed.
// A NULL path has only the shipped ones.
struct profile_path {
    const char *const *folders;
    size_t count;
};

// Loads NAME.yaml, or gives NULL and says why. That no file has the name is reported at `asked_at`.
struct profile *profile_load(const struct profile_path *path, const char *name, struct position asked_at,
                             struct problems *problems);
// The profile is named after the file.
struct profile *profile_load_file(const struct profile_path *path, const char *file,
                                  struct problems *problems);
struct profile *profile_parse(const struct profile_path *path, const char *name, const void *yaml,
                              size_t length, struct problems *problems);
// The names of all profiles on the path, sorted and ending in NULL, in `arena`.
const char **profile_names(const struct profile_path *path, struct arena *arena);
