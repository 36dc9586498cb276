// A device's points: choosing them, fetching their readings, and showing those.
#pragma once

#include "modgatectl/client.h"
#include "modgatectl/table.h"

// Each pattern is a name or a glob; with none, every point matches.
bool points_match(const char *const *patterns, size_t count, const char *point);
// The device's description with the readings that match. NULL after a failure.
json_t *points_request(struct client *client, const char *device, const char *const *patterns, size_t count,
                       bool fresh);
// The same for a user's patterns: one without a match is a failure.
json_t *points_fetch(struct client *client, const char *device, const char *const *patterns, size_t count,
                     bool fresh);
// `values` maps names to values. NULL after a failure.
json_t *points_write(struct client *client, const char *device, json_t *values, bool confirm, bool dry_run);
// The key of `points` that is closest to a name that it lacks, or NULL.
const char *points_suggest(const json_t *points, const char *typed);

// "-" for none.
const char *reading_value(const json_t *reading);
enum style quality_style(const json_t *reading);
enum style state_style(const char *state);
// The daemon's time as local "2026-01-31 13:45:10", or "" for none.
void time_localise(const char *time, char out[static 32]);
