// The change feed: first everything as it is, then what changes. It is a cursor and no queue, so a reader
// that falls behind gets the latest values, holds no memory and never slows a bus. For one thread at a time.
#pragma once

#include "store/store.h"

enum event_kind {
    EVENT_ADDED,   // then its state and all its readings follow; also when a reload replaces the device
    EVENT_REMOVED, // no device has this name any more
    EVENT_STATE,
    EVENT_READING,
};

struct event {
    enum event_kind kind;
    struct device *device; // valid until the next call
    enum device_state state;
    uint32_t point;
    struct reading reading;
};

struct feed;

// NULL if no descriptor is left.
struct feed *feed_create(struct store *store);
void feed_destroy(struct feed *feed);
// Readable when feed_next() may have more, once it has returned false.
int feed_fd(const struct feed *feed);
// False at the end of each pass over the devices, so a loop on it ends even while values keep changing.
bool feed_next(struct feed *feed, struct event *event);
// Starts over, as a new feed would, but still reports the devices that have gone since the last pass.
void feed_rewind(struct feed *feed);
