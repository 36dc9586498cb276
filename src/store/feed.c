#include "store/feed.h"

#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

// What the reader has been told of one device.
struct seen {
    uint64_t version;
    bool added, has_state;
    enum device_state state;
};

struct feed {
    struct store *store;
    struct watcher watcher;
    struct roster *roster;
    struct seen *seen;     // one for each of the roster's devices
    struct roster *former; // while its removed devices are being reported
    size_t former_at;
    bool in_pass;
    size_t device_at;
    uint32_t point_at;
    uint64_t version_at_entry; // of the device at the cursor; 0 before it is entered
};

struct feed *feed_create(struct store *store) {
    int fd = eventfd(1, EFD_CLOEXEC | EFD_NONBLOCK);
    if (fd < 0) {
        return NULL;
    }
    struct feed *feed = memory_alloc(1, sizeof(*feed));
    feed->store = store;
    feed->watcher.fd = fd;
    atomic_init(&feed->watcher.signalled, true);
    feed->roster = store_roster(store);
    feed->seen = memory_alloc(feed->roster->count, sizeof(*feed->seen));
    store_watch(store, &feed->watcher);
    return feed;
}

void feed_destroy(struct feed *feed) {
    if (feed) {
        store_unwatch(feed->store, &feed->watcher);
        close(feed->watcher.fd);
        roster_release(feed->former);
        roster_release(feed->roster);
        free(feed->seen);
        free(feed);
    }
}

int feed_fd(const struct feed *feed) {
    return feed->watcher.fd;
}

static void adopt_roster(struct feed *feed, struct roster *roster) {
    struct seen *seen = memory_alloc(roster->count, sizeof(*seen));
    for (size_t i = 0, old = 0; i < roster->count; i++) {
        if (roster_find(feed->roster, roster->devices[i]->name) == roster->devices[i]) {
            while (feed->roster->devices[old] != roster->devices[i]) {
                old++;
            }
            seen[i] = feed->seen[old];
        }
    }
    free(feed->seen);
    feed->seen = seen;
    feed->former = feed->roster;
    feed->former_at = 0;
    feed->roster = roster;
}

static void begin_pass(struct feed *feed) {
    eventfd_t ignored;
    eventfd_read(feed->watcher.fd, &ignored);
    atomic_store(&feed->watcher.signalled, false);
    struct roster *roster = store_roster(feed->store);
    if (roster == feed->roster) {
        roster_release(roster);
    } else {
        adopt_roster(feed, roster);
    }
    feed->in_pass = true;
    feed->device_at = 0;
}

static bool next_removal(struct feed *feed, struct event *event) {
    while (feed->former && feed->former_at < feed->former->count) {
        event->device = feed->former->devices[feed->former_at++];
        if (!roster_find(feed->roster, event->device->name)) {
            event->kind = EVENT_REMOVED;
            return true;
        }
    }
    roster_release(feed->former);
    feed->former = NULL;
    return false;
}

static bool next_of_device(struct feed *feed, struct event *event) {
    struct seen *seen = &feed->seen[feed->device_at];
    event->device = feed->roster->devices[feed->device_at];
    if (!seen->added) {
        seen->added = true;
        event->kind = EVENT_ADDED;
        return true;
    }
    if (!feed->version_at_entry) {
        uint64_t version = device_version(event->device);
        if (version == seen->version) {
            return false;
        }
        feed->version_at_entry = version;
        feed->point_at = 0;
        event->state = device_state(event->device);
        if (!seen->has_state || seen->state != event->state) {
            seen->has_state = true;
            seen->state = event->state;
            event->kind = EVENT_STATE;
            return true;
        }
    }
    event->point = device_next_change(event->device, feed->point_at, seen->version, &event->reading);
    if (event->point == NO_POINT) {
        seen->version = feed->version_at_entry;
        feed->version_at_entry = 0;
        return false;
    }
    feed->point_at = event->point + 1;
    event->kind = EVENT_READING;
    event->state = seen->state;
    return true;
}

bool feed_next(struct feed *feed, struct event *event) {
    if (!feed->in_pass) {
        begin_pass(feed);
    }
    if (next_removal(feed, event)) {
        return true;
    }
    for (; feed->device_at < feed->roster->count; feed->device_at++) {
        if (next_of_device(feed, event)) {
            return true;
        }
    }
    feed->in_pass = false;
    return false;
}

void feed_rewind(struct feed *feed) {
    for (size_t i = 0; i < feed->roster->count; i++) {
        feed->seen[i] = (struct seen){0};
    }
    feed->device_at = 0;
    feed->version_at_entry = 0;
    eventfd_write(feed->watcher.fd, 1);
}
