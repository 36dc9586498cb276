// A connection to the history's file, whose format docs/history.md describes. Times in it are milliseconds.
// The first failure sticks: later calls do nothing, so a caller checks once, at the end.
#pragma once

#include "base/clock.h"
#include "base/error.h"

#include <sqlite3.h>

typedef int64_t epoch_ms;

struct database {
    sqlite3 *connection; // NULL while closed
    int failure;         // SQLite's code; 0 if there was none
    struct error error;
};

// Creates the file if it is missing. One of another program or a newer version fails, and is not touched.
bool database_open_to_write(struct database *database, const char *file);
bool database_open_to_read(struct database *database, const char *file);
void database_close(struct database *database);
bool database_is_damaged(const struct database *database);
// Closes the file and renames it; `error` then says what became of it.
bool database_set_aside(struct database *database, const char *file, wall_time now);
// Rolls back what is unfinished, and forgets the failure.
void database_recover(struct database *database);

// NULL after a failure, which SQLite's bind, reset and finalize calls accept.
sqlite3_stmt *database_prepare(struct database *database, const char *sql);
// True if it gave a row.
bool database_step(struct database *database, sqlite3_stmt *statement);
// Runs each statement of the script, with `first` for ?1 and `second` for ?2.
void database_run_with(struct database *database, const char *script, int64_t first, int64_t second);
void database_run(struct database *database, const char *script);
// 0 for NULL or no row.
int64_t database_number(struct database *database, const char *sql);
