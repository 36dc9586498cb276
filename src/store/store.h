// The devices that the daemon serves now. Safe from any thread.
#pragma once

#include "store/device.h"

// An unchanging list, sorted by name, that keeps its devices alive.
struct roster {
    atomic_int references;
    size_t count;
    struct device *devices[];
};

struct store;

struct store *store_create(void);
void store_destroy(struct store *store);

// Retains the devices.
void store_set_devices(struct store *store, struct device *const *devices, size_t count);
// Release it with roster_release().
struct roster *store_roster(struct store *store);
// Retains the devices.
struct roster *roster_create(struct device *const *devices, size_t count);
void roster_release(struct roster *roster);
// NULL if there is none.
struct device *roster_find(const struct roster *roster, const char *name);
// Release it with device_release(). NULL if there is none; `error` then suggests a name.
struct device *store_find(struct store *store, const char *name, struct error *error);

// A device's `on_change`, with the store as its context.
void store_notify(void *store);

// An eventfd that is written at the first change after each time that `signalled` is cleared.
struct watcher {
    int fd;
    atomic_bool signalled;
    struct watcher *next;
};

void store_watch(struct store *store, struct watcher *watcher);
void store_unwatch(struct store *store, struct watcher *watcher);
