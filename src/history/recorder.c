#include "history/recorder.h"

#include "base/log.h"
#include "store/feed.h"

#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#define CLOCK_JUMP (2 * SECOND)
#define AGE_CHECK_PERIOD HOUR
enum {
    BATCH_LIMIT = 50000, // a pass that reaches it is committed early
    SLICES_A_BATCH = 4,
};

struct recorder {
    char *file;
    duration retention;
    uint64_t max_size;
    struct feed *feed;
    struct database database;
    struct instant last_step;
    epoch_ms committed, taken; // all up to these times is in the file, or in the batch
    mono_time commit_due, age_check_due;

    // Guards the rest against other threads, and is never held while the disk works.
    pthread_mutex_t lock;
    bool recording, damaged;
    unsigned generation;
    struct entry *entries;
    size_t entry_count, entry_capacity;
    struct history_status status;
};

struct recorder *recorder_create(struct store *store, const struct history_config *config) {
    struct feed *feed = feed_create(store);
    if (!feed) {
        return NULL;
    }
    struct recorder *recorder = memory_alloc(1, sizeof *recorder);
    recorder->file = text_copy(config->file);
    recorder->retention = config->retention;
    recorder->max_size = config->max_size;
    recorder->feed = feed;
    recorder->status.enabled = true;
    pthread_mutex_init(&recorder->lock, NULL);
    return recorder;
}

int recorder_fd(const struct recorder *recorder) {
    return feed_fd(recorder->feed);
}

static void add_entry(struct recorder *recorder, struct entry entry) {
    device_retain(entry.device);
    pthread_mutex_lock(&recorder->lock);
    if (recorder->entry_count == recorder->entry_capacity) {
        recorder->entry_capacity = 2 * recorder->entry_capacity + 64;
        recorder->entries = memory_resize(recorder->entries, recorder->entry_capacity, sizeof entry);
    }
    recorder->entries[recorder->entry_count++] = entry;
    pthread_mutex_unlock(&recorder->lock);
}

static void clear_entries(struct recorder *recorder) {
    pthread_mutex_lock(&recorder->lock);
    size_t count = recorder->entry_count;
    recorder->entry_count = 0;
    pthread_mutex_unlock(&recorder->lock);
    for (size_t i = 0; i < count; i++) {
        device_release(recorder->entries[i].device);
    }
}

static void take_reading(struct recorder *recorder, const struct event *event, epoch_ms earliest) {
    const struct point *point = &event->device->profile->points[event->point];
    const struct reading *reading = &event->reading;
    if (!(event->device->point_flags[event->point] & POINT_LIVE) || !history_can_record(point) ||
        reading->quality == QUALITY_PENDING) {
        return;
    }
    struct entry entry = {event->device, event->point, recorder->taken, NAN, NULL};
    // A special code such as "off" among temperatures is no temperature.
    bool is_special_code = reading->value.kind == VALUE_LABEL && !point->is_enum;
    if (reading->quality == QUALITY_GOOD && !is_special_code && isfinite(reading->value.number)) {
        entry.time = time_min(time_max(reading->time / MILLISECOND, earliest), recorder->taken);
        entry.value = reading->value.number;
        entry.unit = reading->unit;
    }
    add_entry(recorder, entry);
}

// Each pass has a span of time to itself, which keeps every series in order.
static void take_changes(struct recorder *recorder, wall_time now) {
    epoch_ms earliest = recorder->taken + 1;
    recorder->taken = time_max(now / MILLISECOND, earliest);
    struct event event;
    while (feed_next(recorder->feed, &event)) {
        if (!recorder->recording) {
            continue;
        }
        if (event.kind == EVENT_READING) {
            take_reading(recorder, &event, earliest);
        } else if (event.kind == EVENT_ADDED || event.kind == EVENT_REMOVED) {
            earliest = recorder->taken;
            add_entry(recorder, (struct entry){event.device, NO_POINT, earliest, NAN, NULL});
        }
    }
}

static void set_trouble(struct recorder *recorder, const char *cause) {
    struct error trouble = {""};
    if (cause) {
        error_set(&trouble, "cannot record to %s: %s", recorder->file, cause);
    }
    if (cause && strcmp(trouble.text, recorder->status.trouble.text) != 0) {
        log_error("history: %s", trouble.text);
    } else if (!cause && recorder->status.trouble.text[0]) {
        log_notice("history: recording again");
    }
    pthread_mutex_lock(&recorder->lock);
    recorder->status.trouble = trouble;
    pthread_mutex_unlock(&recorder->lock);
}

static void set_recording(struct recorder *recorder, bool recording) {
    pthread_mutex_lock(&recorder->lock);
    recorder->recording = recording;
    pthread_mutex_unlock(&recorder->lock);
}

static bool set_aside(struct recorder *recorder, wall_time now) {
    if (!database_set_aside(&recorder->database, recorder->file, now)) {
        return false;
    }
    log_warning("history: %s", recorder->database.error.text);
    pthread_mutex_lock(&recorder->lock);
    recorder->status.note = recorder->database.error;
    recorder->generation++;
    recorder->damaged = false;
    pthread_mutex_unlock(&recorder->lock);
    return true;
}

static void open_archive(struct recorder *recorder) {
    struct database *database = &recorder->database;
    if (database->connection) {
        database_recover(database);
    } else if (!database_open_to_write(database, recorder->file)) {
        database_close(database);
    }
    archive_end(database);
}

static void start_recording(struct recorder *recorder, wall_time now) {
    struct database *database = &recorder->database;
    if (!database_is_damaged(database)) {
        open_archive(recorder);
    }
    if (database_is_damaged(database) && set_aside(recorder, now)) {
        open_archive(recorder);
    }
    if (database->failure) {
        set_trouble(recorder, database->error.text);
        return;
    }
    recorder->committed = recorder->taken = now / MILLISECOND - 1;
    set_recording(recorder, true);
    feed_rewind(recorder->feed);
}

static void drop_old_samples(struct recorder *recorder) {
    struct database *database = &recorder->database;
    epoch_ms now = recorder->taken;
    for (int i = 0; i < SLICES_A_BATCH && recorder->last_step.mono >= recorder->age_check_due; i++) {
        if (!archive_drop_older(database, now - recorder->retention / MILLISECOND, now)) {
            recorder->age_check_due = recorder->last_step.mono + AGE_CHECK_PERIOD;
        }
    }
    for (int i = 0; i < SLICES_A_BATCH && archive_shrink(database, recorder->max_size, now); i++) {
    }
}

// A batch that fails is dropped, and becomes part of the gap that the next start marks.
static void commit(struct recorder *recorder) {
    struct database *database = &recorder->database;
    archive_append(database, recorder->entries, recorder->entry_count, recorder->committed, recorder->taken);
    recorder->committed = recorder->taken;
    drop_old_samples(recorder);
    uint64_t size = archive_size(database);

    pthread_mutex_lock(&recorder->lock);
    if (recorder->damaged) {
        database->failure = SQLITE_CORRUPT;
        error_set(&database->error, "%s", sqlite3_errstr(SQLITE_CORRUPT));
    }
    recorder->recording = !database->failure;
    recorder->status.size = database->failure ? recorder->status.size : size;
    pthread_mutex_unlock(&recorder->lock);
    clear_entries(recorder);
    set_trouble(recorder, database->failure ? database->error.text : NULL);
}

static bool clock_jumped(struct instant before, struct instant after) {
    return llabs((after.wall - before.wall) - (after.mono - before.mono)) > CLOCK_JUMP;
}

mono_time recorder_step(struct recorder *recorder, struct instant now) {
    if (recorder->recording && clock_jumped(recorder->last_step, now)) {
        // The new time may be wrong, so it gets a while to be corrected before it makes anything old.
        recorder->age_check_due = now.mono + AGE_CHECK_PERIOD;
        commit(recorder);
        set_recording(recorder, false);
        recorder->commit_due = now.mono;
    }
    recorder->last_step = now;
    bool due = now.mono >= recorder->commit_due || recorder->entry_count >= BATCH_LIMIT;
    if (due && !recorder->recording) {
        start_recording(recorder, now.wall);
    }
    take_changes(recorder, now.wall);
    if (due && recorder->recording) {
        commit(recorder);
    }
    if (due) {
        recorder->commit_due = now.mono + BATCH_PERIOD;
    }
    return recorder->commit_due;
}

void recorder_destroy(struct recorder *recorder) {
    if (!recorder) {
        return;
    }
    if (recorder->recording) {
        commit(recorder);
    }
    database_close(&recorder->database);
    feed_destroy(recorder->feed);
    pthread_mutex_destroy(&recorder->lock);
    free(recorder->entries);
    free(recorder->file);
    free(recorder);
}

static bool entry_concerns(const struct entry *entry, const struct history_query *query) {
    return strcmp(entry->device->name, query->device) == 0 &&
           (entry->point == NO_POINT ||
            strcmp(entry->device->profile->points[entry->point].name, query->point) == 0);
}

void recorder_get_view(struct recorder *recorder, struct history_query *query, struct recorder_view *view) {
    pthread_mutex_lock(&recorder->lock);
    *view = (struct recorder_view){recorder->file, recorder->generation, recorder->recording, NULL, 0};
    for (size_t i = 0; i < recorder->entry_count; i++) {
        struct entry entry = recorder->entries[i];
        if (entry_concerns(&entry, query)) {
            entry.device = NULL;
            entry.unit = entry.unit ? arena_text(&query->arena, entry.unit) : NULL;
            view->entries = memory_resize(view->entries, view->entry_count + 1, sizeof entry);
            view->entries[view->entry_count++] = entry;
        }
    }
    pthread_mutex_unlock(&recorder->lock);
}

void recorder_report_damage(struct recorder *recorder, const struct recorder_view *view) {
    pthread_mutex_lock(&recorder->lock);
    recorder->damaged |= view->generation == recorder->generation;
    pthread_mutex_unlock(&recorder->lock);
}

void recorder_get_status(struct recorder *recorder, struct history_status *status) {
    pthread_mutex_lock(&recorder->lock);
    *status = recorder->status;
    pthread_mutex_unlock(&recorder->lock);
}
