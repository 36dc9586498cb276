#include "history/reader.h"

#include "history/sampler.h"

#include <math.h>
#include <stdlib.h>

#define TIME_LIMIT (30 * SECOND)
enum {
    CHOSEN_SAMPLE_COUNT = 1000,
    INSTRUCTIONS_A_CHECK = 100000,
};

struct reader {
    struct history_query *query;
    struct recorder_view view;
    struct database database;
    const atomic_bool *cancelled;
    mono_time deadline;
};

// From the sample in force at ?3 until ?4. The two halves are merged as they are read.
static const char series_sql[] =
    "WITH chosen (id) AS (SELECT id FROM series WHERE device = ?1 AND point = ?2) "
    "SELECT time, 0 AS place, value, unit FROM samples WHERE series = (SELECT id FROM chosen) AND time < ?4"
    " AND time >= coalesce((SELECT max(time) FROM samples"
    "                       WHERE series = (SELECT id FROM chosen) AND time <= ?3), ?3) "
    "UNION ALL "
    "SELECT time, rowid, value, unit FROM recent WHERE series = (SELECT id FROM chosen) AND time < ?4 "
    "ORDER BY time, place";

static int should_give_up(void *context) {
    const struct reader *reader = context;
    return atomic_load(reader->cancelled) || clock_mono() > reader->deadline;
}

// False if the samples are too many.
static bool read_samples(struct reader *reader) {
    struct history_query *query = reader->query;
    const struct recorder_view *view = &reader->view;
    // The view's changes may have reached the file by now, and must not count twice.
    epoch_ms end = time_min(query->to / MILLISECOND, view->entry_count ? view->entries[0].time : NEVER);

    sqlite3_stmt *rows = database_prepare(&reader->database, series_sql);
    sqlite3_bind_text(rows, 1, query->device, -1, SQLITE_STATIC);
    sqlite3_bind_text(rows, 2, query->point, -1, SQLITE_STATIC);
    sqlite3_bind_int64(rows, 3, time_min(query->from / MILLISECOND, end - 1));
    sqlite3_bind_int64(rows, 4, end);
    struct sampler sampler;
    sampler_start(&sampler, query);
    while (!sampler.overflowed && database_step(&reader->database, rows)) {
        double value = sqlite3_column_type(rows, 2) == SQLITE_NULL ? NAN : sqlite3_column_double(rows, 2);
        epoch_ms time = time_min(time_max(sqlite3_column_int64(rows, 0), 0), end);
        sampler_add(&sampler, time * MILLISECOND, isfinite(value) ? value : NAN,
                    (const char *)sqlite3_column_text(rows, 3));
    }
    sqlite3_finalize(rows);
    for (size_t i = 0; i < view->entry_count; i++) {
        const struct entry *entry = &view->entries[i];
        sampler_add(&sampler, entry->time * MILLISECOND, entry->value, entry->unit);
    }
    if (!view->recording) {
        epoch_ms until = database_number(&reader->database, "SELECT until FROM progress");
        sampler_add(&sampler, (time_min(time_max(until, 0), end) + 1) * MILLISECOND, NAN, NULL);
    }
    sampler_finish(&sampler);
    return !sampler.overflowed;
}

// Whole seconds that divide the time from the first sample on.
static duration choose_step(const struct history_query *query) {
    return ((query->to - query->samples[0].time) / CHOSEN_SAMPLE_COUNT / SECOND + 1) * SECOND;
}

static enum history_outcome read_answer(struct reader *reader) {
    struct history_query *query = reader->query;
    struct database *database = &reader->database;
    if (database_open_to_read(database, reader->view.file)) {
        sqlite3_progress_handler(database->connection, INSTRUCTIONS_A_CHECK, should_give_up, reader);
    }
    database_run(database, "BEGIN");
    bool fits = read_samples(reader);
    if (!fits && !query->step) {
        query->step = choose_step(query);
        fits = read_samples(reader);
    }
    if (database->failure == SQLITE_INTERRUPT) {
        error_set(&query->detail, "reading the history was cut short; try again, or ask for a shorter time");
        return HISTORY_UNAVAILABLE;
    }
    if (database->failure) {
        error_set(&query->detail, "the history's file cannot be read: %s", database->error.text);
        return HISTORY_UNAVAILABLE;
    }
    if (!fits) {
        error_set(&query->detail,
                  "an answer holds at most %d samples; ask for a longer step or a shorter time",
                  HISTORY_SAMPLE_LIMIT);
        return HISTORY_TOO_MANY_SAMPLES;
    }
    return HISTORY_OK;
}

void reader_answer(struct history_query *query, struct recorder *recorder, wall_time now,
                   const atomic_bool *cancelled) {
    query->from = time_max(query->from, 0) / MILLISECOND * MILLISECOND;
    query->to = time_max(time_min(query->to, now + MILLISECOND), 0) / MILLISECOND * MILLISECOND;
    struct reader reader = {.query = query, .cancelled = cancelled, .deadline = clock_mono() + TIME_LIMIT};
    recorder_get_view(recorder, query, &reader.view);
    query->outcome = read_answer(&reader);
    if (query->outcome != HISTORY_OK) {
        query->sample_count = 0;
    }
    database_close(&reader.database);
    if (database_is_damaged(&reader.database)) {
        recorder_report_damage(recorder, &reader.view);
    }
    free(reader.view.entries);
}
