#include "store/store.h"

#include "base/suggest.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>

struct store {
    pthread_mutex_t mutex;
    struct roster *roster;
    struct watcher *watchers;
};

static int by_name(const void *a, const void *b) {
    return strcmp((*(struct device *const *)a)->name, (*(struct device *const *)b)->name);
}

struct roster *roster_create(struct device *const *devices, size_t count) {
    struct roster *roster = memory_alloc(1, sizeof(*roster) + count * sizeof(*devices));
    atomic_init(&roster->references, 1);
    roster->count = count;
    for (size_t i = 0; i < count; i++) {
        roster->devices[i] = device_retain(devices[i]);
    }
    qsort(roster->devices, count, sizeof(*devices), by_name);
    return roster;
}

void roster_release(struct roster *roster) {
    if (roster && atomic_fetch_sub(&roster->references, 1) == 1) {
        for (size_t i = 0; i < roster->count; i++) {
            device_release(roster->devices[i]);
        }
        free(roster);
    }
}

struct device *roster_find(const struct roster *roster, const char *name) {
    const struct device wanted = {.name = (char *)name}, *key = &wanted;
    struct device *const *found = bsearch(&key, roster->devices, roster->count, sizeof(key), by_name);
    return found ? *found : NULL;
}

struct store *store_create(void) {
    struct store *store = memory_alloc(1, sizeof(*store));
    pthread_mutex_init(&store->mutex, NULL);
    store->roster = roster_create(NULL, 0);
    return store;
}

void store_destroy(struct store *store) {
    if (store) {
        roster_release(store->roster);
        pthread_mutex_destroy(&store->mutex);
        free(store);
    }
}

void store_set_devices(struct store *store, struct device *const *devices, size_t count) {
    struct roster *roster = roster_create(devices, count);
    pthread_mutex_lock(&store->mutex);
    struct roster *old = store->roster;
    store->roster = roster;
    pthread_mutex_unlock(&store->mutex);
    roster_release(old);
    store_notify(store);
}

struct roster *store_roster(struct store *store) {
    pthread_mutex_lock(&store->mutex);
    struct roster *roster = store->roster;
    atomic_fetch_add(&roster->references, 1);
    pthread_mutex_unlock(&store->mutex);
    return roster;
}

static void explain_missing(const struct roster *roster, const char *name, struct error *error) {
    struct suggestion suggestion = {.typed = name};
    for (size_t i = 0; i < roster->count; i++) {
        suggestion_offer(&suggestion, roster->devices[i]->name);
    }
    if (suggestion.best) {
        error_set(error, "there is no device \"%.100s\"; did you mean \"%s\"?", name, suggestion.best);
    } else {
        error_set(error, "there is no device \"%.100s\"; use a name under `devices` in the configuration",
                  name);
    }
}

struct device *store_find(struct store *store, const char *name, struct error *error) {
    struct roster *roster = store_roster(store);
    struct device *device = roster_find(roster, name);
    if (device) {
        device_retain(device);
    } else {
        explain_missing(roster, name, error);
    }
    roster_release(roster);
    return device;
}

void store_notify(void *context) {
    struct store *store = context;
    pthread_mutex_lock(&store->mutex);
    for (struct watcher *watcher = store->watchers; watcher; watcher = watcher->next) {
        if (!atomic_exchange(&watcher->signalled, true)) {
            eventfd_write(watcher->fd, 1);
        }
    }
    pthread_mutex_unlock(&store->mutex);
}

void store_watch(struct store *store, struct watcher *watcher) {
    pthread_mutex_lock(&store->mutex);
    watcher->next = store->watchers;
    store->watchers = watcher;
    pthread_mutex_unlock(&store->mutex);
}

void store_unwatch(struct store *store, struct watcher *watcher) {
    pthread_mutex_lock(&store->mutex);
    struct watcher **link = &store->watchers;
    while (*link != watcher) {
        link = &(*link)->next;
    }
    *link = watcher->next;
    pthread_mutex_unlock(&store->mutex);
}
