// A place from which all buses' frames can be watched.
#pragma once

#include "modbus/link.h"
#include "profile/rules.h"
#include "store/device.h"

#include <pthread.h>

// What a tap is shown, on the bus's worker, after each exchange. Unlock codes and their checksum are zeroed.
struct tapped {
    const char *bus;
    wall_time time;
    struct device *device;     // NULL for a unit that is not configured
    const struct image *image; // the device's registers, this reply included; or NULL
    const struct exchange *exchange;
    const struct answer *answer;
    bool masked; // the request held an unlock code
    // Set by tap_show(): how many bytes at the end of each frame have been zeroed.
    size_t sent_hidden, received_hidden;
};

struct tap {
    pthread_mutex_t mutex;
    atomic_bool is_set;
    void (*watch)(const struct tapped *, void *);
    void *context;
};

void tap_set(struct tap *tap, void (*watch)(const struct tapped *, void *), void *context);
void tap_show(struct tap *tap, const struct tapped *tapped);
