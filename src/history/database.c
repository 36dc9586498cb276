#include "history/database.h"

#include "base/file.h"

#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define QUOTED(number) #number
#define TEXT_OF(macro) QUOTED(macro)
#define APPLICATION_ID 0x4D474854 // "MGHT"
#define FORMAT_VERSION_NUMBER 1

enum {
    BUSY_TIMEOUT_MS = 1000
};

// `samples` keeps each series together, so reading one costs the same however many others there are. Adding
// to it would write a page for each series, so batches are appended to `recent` and moved over in bulk.
static const char schema[] =
    "BEGIN;"
    "CREATE TABLE series (id INTEGER PRIMARY KEY, device TEXT NOT NULL, point TEXT NOT NULL,"
    " UNIQUE (device, point));"
    "CREATE TABLE samples (series INTEGER NOT NULL, time INTEGER NOT NULL, value REAL, unit TEXT,"
    " PRIMARY KEY (series, time)) WITHOUT ROWID;"
    "CREATE TABLE recent (series INTEGER NOT NULL, time INTEGER NOT NULL, value REAL, unit TEXT);"
    "CREATE TABLE progress (until INTEGER NOT NULL, newest INTEGER NOT NULL);"
    "INSERT INTO progress VALUES (0, 0);"
    "PRAGMA application_id = " TEXT_OF(APPLICATION_ID) ";"
                                                       "PRAGMA user_version = " TEXT_OF(
                                                           FORMAT_VERSION_NUMBER) ";"
                                                                                  "COMMIT";

static void note_failure(struct database *database, int code) {
    database->failure = code;
    int cause = sqlite3_system_errno(database->connection);
    if (cause && (code == SQLITE_IOERR || code == SQLITE_CANTOPEN)) {
        error_set(&database->error, "%s (%s)", sqlite3_errmsg(database->connection), strerror(cause));
    } else {
        error_set(&database->error, "%s", sqlite3_errmsg(database->connection));
    }
}

static sqlite3_stmt *prepare_next(struct database *database, const char **script) {
    sqlite3_stmt *statement = NULL;
    if (!database->failure) {
        int code = sqlite3_prepare_v2(database->connection, *script, -1, &statement, script);
        if (code != SQLITE_OK) {
            note_failure(database, code);
        }
    }
    return statement;
}

sqlite3_stmt *database_prepare(struct database *database, const char *sql) {
    return prepare_next(database, &sql);
}

bool database_step(struct database *database, sqlite3_stmt *statement) {
    if (database->failure) {
        return false;
    }
    int code = sqlite3_step(statement);
    if (code != SQLITE_ROW && code != SQLITE_DONE) {
        note_failure(database, code);
    }
    return code == SQLITE_ROW;
}

void database_run_with(struct database *database, const char *script, int64_t first, int64_t second) {
    sqlite3_stmt *statement;
    while ((statement = prepare_next(database, &script))) {
        sqlite3_bind_int64(statement, 1, first);
        sqlite3_bind_int64(statement, 2, second);
        while (database_step(database, statement)) {
        }
        sqlite3_finalize(statement);
    }
}

void database_run(struct database *database, const char *script) {
    database_run_with(database, script, 0, 0);
}

int64_t database_number(struct database *database, const char *sql) {
    sqlite3_stmt *statement = database_prepare(database, sql);
    int64_t number = database_step(database, statement) ? sqlite3_column_int64(statement, 0) : 0;
    sqlite3_finalize(statement);
    return number;
}

static void open_file(struct database *database, const char *file, int flags) {
    *database = (struct database){0};
    int code = sqlite3_open_v2(file, &database->connection, flags | SQLITE_OPEN_NOMUTEX, NULL);
    if (code != SQLITE_OK) {
        note_failure(database, code);
        return;
    }
    sqlite3_busy_timeout(database->connection, BUSY_TIMEOUT_MS);
}

static void check_format(struct database *database) {
    int64_t application = database_number(database, "PRAGMA application_id");
    int64_t version = database_number(database, "PRAGMA user_version");
    if (database->failure || (application == APPLICATION_ID && version == FORMAT_VERSION_NUMBER)) {
        return;
    }
    database->failure = SQLITE_MISMATCH;
    if (application != APPLICATION_ID) {
        error_set(&database->error, "it is another program's database; move it away");
    } else {
        error_set(&database->error,
                  "it has format version %" PRId64
                  " and this modgate knows only version %d; upgrade modgate, "
                  "or move the file away",
                  version, FORMAT_VERSION_NUMBER);
    }
}

static bool create_folder_of(const char *file, struct error *error) {
    char folder[PATH_MAX];
    text_print(folder, sizeof folder, "%s", file);
    char *slash = strrchr(folder, '/');
    if (!slash || slash == folder) {
        return true;
    }
    *slash = '\0';
    return folder_create(folder, 0700, error);
}

bool database_open_to_write(struct database *database, const char *file) {
    if (!create_folder_of(file, &database->error)) {
        database->failure = SQLITE_CANTOPEN;
        return false;
    }
    open_file(database, file, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE);
    if (database_number(database, "SELECT count(*) FROM sqlite_master") == 0 &&
        database_number(database, "PRAGMA user_version") == 0) {
        database_run(database, "PRAGMA auto_vacuum = INCREMENTAL");
        database_run(database, schema);
    }
    check_format(database);
    database_run(database, "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA temp_store = MEMORY;"
                           "PRAGMA journal_size_limit = 4194304; PRAGMA secure_delete = OFF");
    return !database->failure;
}

bool database_open_to_read(struct database *database, const char *file) {
    open_file(database, file, SQLITE_OPEN_READONLY);
    check_format(database);
    database_run(database, "PRAGMA temp_store = MEMORY");
    return !database->failure;
}

void database_close(struct database *database) {
    if (database->connection && database->failure) {
        sqlite3_db_config(database->connection, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
    }
    sqlite3_close(database->connection);
    database->connection = NULL;
}

bool database_is_damaged(const struct database *database) {
    return database->failure == SQLITE_CORRUPT || database->failure == SQLITE_NOTADB;
}

static bool rename_part(const char *file, const char *aside, const char *suffix) {
    char from[PATH_MAX], to[PATH_MAX];
    text_print(from, sizeof from, "%s%s", file, suffix);
    text_print(to, sizeof to, "%s%s", aside, suffix);
    return rename(from, to) == 0 || errno == ENOENT;
}

bool database_set_aside(struct database *database, const char *file, wall_time now) {
    database_close(database);
    char aside[PATH_MAX];
    int64_t stamp = now / SECOND;
    do {
        text_print(aside, sizeof aside, "%s.damaged-%" PRId64, file, stamp++);
    } while (access(aside, F_OK) == 0);
    if (!rename_part(file, aside, "-wal") || !rename_part(file, aside, "-shm") ||
        !rename_part(file, aside, "")) {
        return error_set(&database->error, "it is damaged and cannot be renamed (%s); move it away",
                         strerror(errno));
    }
    error_set(&database->error, "the damaged file was set aside as %s", aside);
    return true;
}

void database_recover(struct database *database) {
    if (!sqlite3_get_autocommit(database->connection)) {
        sqlite3_exec(database->connection, "ROLLBACK", NULL, NULL, NULL);
    }
    database->failure = 0;
}
