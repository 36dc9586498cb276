#include "rig.h"

#include "base/file.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>

static const struct point points[] = {
    [TEMPERATURE] = {.name = "temperature"},
    [MODE] = {.name = "mode", .is_enum = true},
    [SETTING] = {.name = "setting"},
};

int rig_setup(void **state) {
    struct rig *rig = *state = memory_alloc(1, sizeof *rig);
    rig->folder = text_format("%s/history-XXXXXX", getenv("TMPDIR") ? getenv("TMPDIR") : "/tmp");
    assert_non_null(mkdtemp(rig->folder));
    rig->file = text_format("%s/history.db", rig->folder);
    rig->config = (struct history_config){.file = rig->file, .retention = 30 * DAY, .max_size = 1 << 30};
    rig->now = (struct instant){HOUR, START};

    struct profile *profile = memory_alloc(1, sizeof *profile);
    atomic_init(&profile->references, 1);
    profile->points = points;
    profile->point_count = RIG_POINT_COUNT;
    rig->store = store_create();
    const uint8_t flags[RIG_POINT_COUNT] = {POINT_LIVE, POINT_LIVE, 0};
    rig->device = device_create("hall", "bus", 1, profile, flags, store_notify, rig->store);
    profile_release(profile);
    store_set_devices(rig->store, &rig->device, 1);
    return 0;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place) {
    (void)status, (void)kind, (void)place;
    return remove(path);
}

int rig_teardown(void **state) {
    struct rig *rig = *state;
    recorder_destroy(rig->recorder);
    history_query_destroy(rig->query);
    device_release(rig->device);
    store_destroy(rig->store);
    nftw(rig->folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
    free(rig->file);
    free(rig->folder);
    free(rig);
    return 0;
}

void rig_start(struct rig *rig) {
    rig->recorder = recorder_create(rig->store, &rig->config);
    recorder_step(rig->recorder, rig->now);
}

void rig_stop(struct rig *rig) {
    recorder_destroy(rig->recorder);
    rig->recorder = NULL;
}

void rig_kill(struct rig *rig) {
    char *paths[] = {text_copy(rig->file), text_format("%s-wal", rig->file)};
    struct buffer contents[LENGTH(paths)] = {0};
    struct error error;
    for (size_t i = 0; i < LENGTH(paths); i++) {
        assert_true(file_read(paths[i], 1 << 30, &contents[i], &error));
    }
    rig_stop(rig);
    for (size_t i = 0; i < LENGTH(paths); i++) {
        assert_true(file_replace(paths[i], contents[i].data, contents[i].length, 0600, &error));
        buffer_release(&contents[i]);
        free(paths[i]);
    }
}

void rig_wait(struct rig *rig, duration span) {
    rig->now.mono += span;
    rig->now.wall += span;
    if (rig->recorder) {
        recorder_step(rig->recorder, rig->now);
    }
}

void rig_put_reading(struct rig *rig, uint32_t point, struct reading reading) {
    reading.time = rig->now.wall;
    device_begin(rig->device);
    device_put(rig->device, point, &reading);
    device_end(rig->device);
    rig_wait(rig, 0);
}

void rig_put(struct rig *rig, uint32_t point, double value) {
    struct reading reading = {.quality = QUALITY_GOOD, .unit = "°C"};
    value_set_number(&reading.value, value);
    rig_put_reading(rig, point, reading);
}

struct history_query *rig_query(struct rig *rig, const char *point, wall_time from, duration step) {
    history_query_destroy(rig->query);
    rig->query = history_query_create("hall", point);
    rig->query->from = from;
    rig->query->to = NEVER;
    rig->query->step = step;
    static atomic_bool cancelled;
    reader_answer(rig->query, rig->recorder, rig->now.wall + SECOND / 10, &cancelled);
    return rig->query;
}

const char *rig_changes(struct rig *rig, const char *point, wall_time from) {
    struct history_query *query = rig_query(rig, point, from, 0);
    assert_string_equal(query->detail.text, "");
    struct buffer text = {0};
    for (size_t i = 0; i < query->sample_count; i++) {
        const struct history_sample *sample = &query->samples[i];
        buffer_print(&text, "%s%d=", i ? " " : "", (int)((sample->time - START) / SECOND));
        if (isnan(sample->mean)) {
            buffer_add_text(&text, "-");
        } else {
            buffer_print(&text, "%g", sample->mean);
        }
    }
    const char *result = arena_text(&query->arena, buffer_text(&text));
    buffer_release(&text);
    return result;
}

struct history_status rig_status(struct rig *rig) {
    struct history_status status;
    recorder_get_status(rig->recorder, &status);
    return status;
}
