// The latest state and readings of one device. Its bus's worker writes them; any thread may read them.
#pragma once

#include "base/error.h"
#include "profile/profile.h"
#include "store/reading.h"

enum device_state {
    DEVICE_CONNECTING,
    DEVICE_ONLINE,
    DEVICE_OFFLINE
};
extern const char *const device_state_names[];

enum point_flag {
    POINT_EXCLUDED = 1 << 0, // left out by the configuration: no face shows it
    POINT_WRITABLE = 1 << 1, // by both profile and configuration
    POINT_LIVE = 1 << 2,
};

// These fields never change: a reload that alters the device makes a new one.
struct device {
    char *name, *bus;
    uint8_t unit_id;
    struct profile *profile;
    uint8_t *point_flags;
    struct readings *readings;
};

struct device_status {
    enum device_state state;
    wall_time since;
    struct error last_error; // "" if there has been none
    wall_time last_error_time;
    uint64_t version; // grows with each change of state or of a reading
};

// Copies the texts and flags. `on_change` is called after each change, with no lock held.
struct device *device_create(const char *name, const char *bus, uint8_t unit_id, struct profile *profile,
                             const uint8_t *point_flags, void (*on_change)(void *), void *context);
struct device *device_retain(struct device *device);
void device_release(struct device *device);

// NO_POINT if the profile lacks it or the configuration leaves it out; `error` then suggests a name.
uint32_t device_find_point(const struct device *device, const char *name, struct error *error);
enum device_state device_state(const struct device *device);
void device_get_status(const struct device *device, struct device_status *status);
// "NAME is offline: " and the last error.
void device_explain_offline(const struct device *device, struct error *why);
void device_get_reading(const struct device *device, uint32_t point, struct reading *reading);
// The first point from `start` on whose reading changed after `version`, with that reading; or NO_POINT.
// Every reading has changed after version 0. A newer time alone is no change.
uint32_t device_next_change(const struct device *device, uint32_t start, uint64_t version,
                            struct reading *reading);
uint64_t device_version(const struct device *device);

// For the worker. Readers see all that happens between begin and end at once.
void device_begin(struct device *device);
void device_put(struct device *device, uint32_t point, const struct reading *reading);
// The same value was read again.
void device_touch(struct device *device, uint32_t point, wall_time time);
// A good or faulty reading becomes stale; others stay as they are.
void device_mark_stale(struct device *device, uint32_t point);
void device_set_state(struct device *device, enum device_state state, wall_time time);
void device_set_error(struct device *device, const char *text, wall_time time);
void device_end(struct device *device);
