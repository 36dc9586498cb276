// Text in aligned columns.
#pragma once

#include "base/arena.h"
#include "modgatectl/terminal.h"

struct column {
    const char *heading;
    bool right; // aligned to the right
};

// Start as `{.columns = columns, .column_count = LENGTH(columns)}`.
struct table {
    const struct column *columns;
    size_t column_count;
    struct table_cell *cells;
    size_t count, capacity;
    struct arena arena;
};

// Adds the next cell, row after row.
void table_add(struct table *table, enum style style, const char *text);
// Prints it on standard output, without the columns that are empty throughout, and releases it.
void table_finish(struct table *table);
