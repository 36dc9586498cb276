// The `buses` section.
#pragma once

#include "config/line_choice.h"

// A bus as the file names it. Those that were merged share one `bus`.
struct bus_entry {
    const char *name;
    struct bus_config *bus; // NULL if it has no usable address
    struct line_choice choice;
    const char *port; // what its serial path leads to, or NULL
};

struct bus_entries {
    struct bus_entry *items;
    size_t count;
};

extern const char *const bus_keys[];

// False if there are too many to read.
bool buses_read(struct loading *loading, const struct node *section, struct bus_entries *entries);
// The entry that `name` refers to; else NULL, with a problem.
const struct bus_entry *buses_find(const struct bus_entries *entries, const struct node *name,
                                   struct problems *problems);
duration transport_default_timeout(enum transport transport);
