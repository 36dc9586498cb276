// The keys about the installation as a whole: site, state_dir and profile_dirs.
#pragma once

#include "config/loading.h"

void site_read(struct loading *loading, const struct node *root);
