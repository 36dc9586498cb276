#include "history/archive.h"

enum {
    RECENT_LIMIT = 10000, // every query scans these rows
    SLICES = 32,          // of the record's span, one of which is dropped at a time
};

#define MOVE_RECENT                                                                                          \
    "INSERT OR REPLACE INTO samples SELECT * FROM recent ORDER BY series, time, rowid; DELETE FROM recent;"
#define IN_FORCE(column)                                                                                     \
    "(SELECT " column " FROM samples WHERE series = id AND time <= ?1 ORDER BY time DESC LIMIT 1)"

// Those of one device, or of all.
static void end_series(struct database *database, const char *device, epoch_ms time) {
    database_run(database, MOVE_RECENT);
    sqlite3_stmt *end = database_prepare(
        database, device ? "INSERT OR REPLACE INTO samples SELECT id, ?1, NULL, NULL FROM series"
                           " WHERE device = ?2 AND " IN_FORCE("value") " IS NOT NULL"
                         : "INSERT OR REPLACE INTO samples SELECT id, ?1, NULL, NULL FROM series"
                           " WHERE " IN_FORCE("value") " IS NOT NULL");
    sqlite3_bind_int64(end, 1, time);
    sqlite3_bind_text(end, 2, device, -1, SQLITE_STATIC);
    database_step(database, end);
    sqlite3_finalize(end);
}

void archive_end(struct database *database) {
    database_run(database, "BEGIN IMMEDIATE");
    end_series(database, NULL, database_number(database, "SELECT until + 1 FROM progress"));
    database_run(database, "UPDATE progress SET newest = max(newest, until + 1); COMMIT");
}

static void run_for_entry(struct database *database, sqlite3_stmt *statement, const struct entry *entry) {
    sqlite3_bind_text(statement, 1, entry->device->name, -1, SQLITE_STATIC);
    sqlite3_bind_text(statement, 2, entry->device->profile->points[entry->point].name, -1, SQLITE_STATIC);
    database_step(database, statement);
    sqlite3_reset(statement);
}

static void insert_entries(struct database *database, const struct entry *entries, size_t count) {
    sqlite3_stmt *name =
        database_prepare(database, "INSERT OR IGNORE INTO series (device, point) VALUES (?1, ?2)");
    sqlite3_stmt *insert = database_prepare(
        database, "INSERT INTO recent SELECT id, ?3, ?4, ?5 FROM series WHERE device = ?1 AND point = ?2");
    for (const struct entry *entry = entries; entry != entries + count; entry++) {
        if (entry->point == NO_POINT) {
            end_series(database, entry->device->name, entry->time);
            continue;
        }
        run_for_entry(database, name, entry);
        sqlite3_bind_int64(insert, 3, entry->time);
        sqlite3_bind_double(insert, 4, entry->value); // SQLite stores NAN as NULL
        sqlite3_bind_text(insert, 5, entry->unit, -1, SQLITE_STATIC);
        run_for_entry(database, insert, entry);
    }
    sqlite3_finalize(insert);
    sqlite3_finalize(name);
}

void archive_append(struct database *database, const struct entry *entries, size_t count, epoch_ms since,
                    epoch_ms until) {
    database_run(database, "BEGIN IMMEDIATE");
    if (since < database_number(database, "SELECT newest FROM progress")) {
        // The clock was set back. Two records of one time must not mix, so the new one replaces the old.
        database_run_with(database,
                          "DELETE FROM recent WHERE time > ?1 AND time <= ?2;"
                          "DELETE FROM samples WHERE series IN (SELECT id FROM series)"
                          " AND time > ?1 AND time <= ?2",
                          since, until);
    }
    insert_entries(database, entries, count);
    if (database_number(database, "SELECT max(rowid) FROM recent") >= RECENT_LIMIT) {
        database_run(database, MOVE_RECENT);
    }
    database_run_with(database, "UPDATE progress SET until = ?1, newest = max(newest, ?1); COMMIT", until, 0);
}

// A value that is still in force moves to the new start.
bool archive_drop_older(struct database *database, epoch_ms cutoff, epoch_ms now) {
    database_run(database, "BEGIN IMMEDIATE;" MOVE_RECENT);
    epoch_ms oldest = database_number(
        database, "SELECT min((SELECT min(time) FROM samples WHERE series = id)) FROM series");
    cutoff = time_min(cutoff, oldest + (now - oldest) / SLICES + 1);
    bool any = oldest > 0 && oldest < cutoff;
    if (any) {
        database_run_with(
            database,
            "INSERT OR IGNORE INTO samples SELECT id, ?1, " IN_FORCE("value") ", " IN_FORCE(
                "unit") " FROM series WHERE " IN_FORCE("value") " IS NOT NULL;"
                                                                "DELETE FROM samples WHERE series IN (SELECT "
                                                                "id FROM series) AND time < ?1;"
                                                                "DELETE FROM series WHERE NOT EXISTS (SELECT "
                                                                "1 FROM samples WHERE series = id)",
            cutoff, 0);
    }
    database_run(database, "COMMIT");
    return any && !database->failure;
}

uint64_t archive_size(struct database *database) {
    return (uint64_t)(database_number(database, "PRAGMA page_count") *
                      database_number(database, "PRAGMA page_size"));
}

bool archive_shrink(struct database *database, uint64_t max_size, epoch_ms now) {
    if (archive_size(database) <= max_size) {
        return false;
    }
    bool progressed =
        database_number(database, "PRAGMA freelist_count") > 0 || archive_drop_older(database, now, now);
    database_run(database, "PRAGMA incremental_vacuum(2048)");
    return progressed && archive_size(database) > max_size;
}
