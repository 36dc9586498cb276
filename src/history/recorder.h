// Turns the store's feed into batches for the file. It is given the time, and has no thread of its own.
#pragma once

#include "history/archive.h"
#include "history/history.h"

// With the time that a commit takes, a kill loses less than ten seconds.
#define BATCH_PERIOD (5 * SECOND)

struct recorder;

// NULL if no descriptor is left.
struct recorder *recorder_create(struct store *store, const struct history_config *config);
// Commits what it holds.
void recorder_destroy(struct recorder *recorder);
// Takes what has changed, and does what is due. Call it again at the time that it returns, or sooner.
mono_time recorder_step(struct recorder *recorder, struct instant now);
// Readable when something has changed.
int recorder_fd(const struct recorder *recorder);

// The rest is safe from any thread.

// What a reader of one series needs beside the file.
struct recorder_view {
    const char *file;
    unsigned generation; // of the file
    bool recording;
    struct entry *entries; // not yet committed; free() them. Their device is NULL.
    size_t entry_count;
};

// Units are copied to the query's arena.
void recorder_get_view(struct recorder *recorder, struct history_query *query, struct recorder_view *view);
// Has the file set aside with the next batch, unless that has happened since the view was taken.
void recorder_report_damage(struct recorder *recorder, const struct recorder_view *view);
void recorder_get_status(struct recorder *recorder, struct history_status *status);
