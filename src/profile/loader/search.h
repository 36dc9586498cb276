// Which file a profile's name stands for.
#pragma once

#include "profile/load.h"

// Folders are numbered along the path; the last, `path->count`, is that of the shipped profiles.
// The file NAME.yaml in the first folder from `*folder` on that has one, and that folder; or NULL.
const char *search_file(const struct profile_path *path, const char *name, size_t *folder,
                        struct arena *arena);
void search_report_missing(const struct profile_path *path, const char *name, struct position asked_at,
                           struct problems *problems);
