// A store with one device, and a recorder that runs in simulated time on a file in a new folder.
#pragma once

#include "../unit.h"
#include "history/reader.h"

#include <math.h>

#define START (1800000000 * SECOND)

enum {
    TEMPERATURE,
    MODE,
    SETTING,
    RIG_POINT_COUNT
};

struct rig {
    char *folder, *file;
    struct history_config config;
    struct store *store;
    struct device *device;
    struct recorder *recorder;
    struct instant now;
    struct history_query *query; // the last one
};

int rig_setup(void **state);
int rig_teardown(void **state);
#define rig_test(name) cmocka_unit_test_setup_teardown(name, rig_setup, rig_teardown)

void rig_start(struct rig *rig);
void rig_stop(struct rig *rig);
// Leaves the files as a kill would.
void rig_kill(struct rig *rig);
void rig_wait(struct rig *rig, duration span);
void rig_put_reading(struct rig *rig, uint32_t point, struct reading reading);
void rig_put(struct rig *rig, uint32_t point, double value);
struct history_query *rig_query(struct rig *rig, const char *point, wall_time from, duration step);
// Each change from `from` on, as "SECOND=VALUE ...", in whole seconds since START. A gap is "-".
const char *rig_changes(struct rig *rig, const char *point, wall_time from);
struct history_status rig_status(struct rig *rig);
