#include "store/device.h"

#include "base/suggest.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

const char *const device_state_names[] = {"connecting", "online", "offline", NULL};

// A reading in a fifth of the space, as there may be 50,000 of them.
struct slot {
    uint64_t version;
    wall_time time;
    double number;
    const char *unit;
    char *long_text; // or NULL if the text fits below
    char short_text[14];
    uint8_t quality, kind;
};

struct readings {
    atomic_int references;
    pthread_mutex_t mutex;
    void (*on_change)(void *);
    void *context;
    bool changed; // since device_begin()
    _Atomic uint64_t version;
    enum device_state state;
    wall_time since, last_error_time;
    char *last_error;
    struct slot slots[];
};

struct device *device_create(const char *name, const char *bus, uint8_t unit_id, struct profile *profile,
                             const uint8_t *point_flags, void (*on_change)(void *), void *context) {
    struct readings *readings =
        memory_alloc(1, sizeof(*readings) + profile->point_count * sizeof(struct slot));
    atomic_init(&readings->references, 1);
    atomic_init(&readings->version, 1);
    pthread_mutex_init(&readings->mutex, NULL);
    readings->on_change = on_change;
    readings->context = context;
    readings->since = clock_wall();
    for (size_t i = 0; i < profile->point_count; i++) {
        // A unit that a case can change is not known before the first read.
        const struct point *point = &profile->points[i];
        readings->slots[i] = (struct slot){.version = 1, .unit = point->view.unit, .short_text = "null"};
        for (size_t c = 0; c < point->case_count; c++) {
            readings->slots[i].unit = point->cases[c].parts & VIEW_UNIT ? NULL : readings->slots[i].unit;
        }
    }
    struct device *device = memory_alloc(1, sizeof(*device));
    *device = (struct device){
        .name = text_copy(name),
        .bus = text_copy(bus),
        .unit_id = unit_id,
        .profile = profile_retain(profile),
        .point_flags = memory_copy(point_flags, profile->point_count, sizeof(*point_flags)),
        .readings = readings,
    };
    return device;
}

struct device *device_retain(struct device *device) {
    atomic_fetch_add(&device->readings->references, 1);
    return device;
}

void device_release(struct device *device) {
    if (!device || atomic_fetch_sub(&device->readings->references, 1) != 1) {
        return;
    }
    for (size_t i = 0; i < device->profile->point_count; i++) {
        free(device->readings->slots[i].long_text);
    }
    pthread_mutex_destroy(&device->readings->mutex);
    free(device->readings->last_error);
    free(device->readings);
    profile_release(device->profile);
    free(device->point_flags);
    free(device->bus);
    free(device->name);
    free(device);
}

uint32_t device_find_point(const struct device *device, const char *name, struct error *error) {
    uint32_t point = profile_find(device->profile, name);
    if (point != NO_POINT && !(device->point_flags[point] & POINT_EXCLUDED)) {
        return point;
    }
    if (point != NO_POINT) {
        error_set(error, "the configuration leaves out the point %s of %s; see its `points` key", name,
                  device->name);
        return NO_POINT;
    }
    struct suggestion suggestion = {.typed = name};
    for (size_t i = 0; i < device->profile->point_count; i++) {
        if (!(device->point_flags[i] & POINT_EXCLUDED)) {
            suggestion_offer(&suggestion, device->profile->points[i].name);
        }
    }
    if (suggestion.best) {
        error_set(error, "%s has no point \"%.100s\"; did you mean \"%s\"?", device->name, name,
                  suggestion.best);
    } else {
        error_set(error, "%s has no point \"%.100s\"; its profile %s lists them", device->name, name,
                  device->profile->name);
    }
    return NO_POINT;
}

enum device_state device_state(const struct device *device) {
    pthread_mutex_lock(&device->readings->mutex);
    enum device_state state = device->readings->state;
    pthread_mutex_unlock(&device->readings->mutex);
    return state;
}

void device_get_status(const struct device *device, struct device_status *status) {
    struct readings *readings = device->readings;
    pthread_mutex_lock(&readings->mutex);
    status->state = readings->state;
    status->since = readings->since;
    error_set(&status->last_error, "%s", readings->last_error ? readings->last_error : "");
    status->last_error_time = readings->last_error_time;
    status->version = readings->version;
    pthread_mutex_unlock(&readings->mutex);
}

void device_explain_offline(const struct device *device, struct error *why) {
    struct device_status status;
    device_get_status(device, &status);
    error_set(why, "%s is offline: %s", device->name, status.last_error.text);
}

static const char *slot_text(const struct slot *slot) {
    return slot->long_text ? slot->long_text : slot->short_text;
}

static void slot_unpack(const struct slot *slot, struct reading *reading) {
    reading->quality = slot->quality;
    reading->unit = slot->unit;
    reading->time = slot->time;
    reading->value.kind = slot->kind;
    reading->value.number = slot->number;
    memcpy(reading->value.text, slot_text(slot), strlen(slot_text(slot)) + 1);
}

void device_get_reading(const struct device *device, uint32_t point, struct reading *reading) {
    pthread_mutex_lock(&device->readings->mutex);
    slot_unpack(&device->readings->slots[point], reading);
    pthread_mutex_unlock(&device->readings->mutex);
}

uint32_t device_next_change(const struct device *device, uint32_t start, uint64_t version,
                            struct reading *reading) {
    uint32_t found = NO_POINT;
    pthread_mutex_lock(&device->readings->mutex);
    for (uint32_t i = start; i < device->profile->point_count && found == NO_POINT; i++) {
        if (device->readings->slots[i].version > version && !(device->point_flags[i] & POINT_EXCLUDED)) {
            slot_unpack(&device->readings->slots[i], reading);
            found = i;
        }
    }
    pthread_mutex_unlock(&device->readings->mutex);
    return found;
}

uint64_t device_version(const struct device *device) {
    return device->readings->version;
}

void device_begin(struct device *device) {
    pthread_mutex_lock(&device->readings->mutex);
}

// The version that the changes since device_begin() will have.
static uint64_t note_change(struct readings *readings) {
    readings->changed = true;
    return readings->version + 1;
}

void device_put(struct device *device, uint32_t point, const struct reading *reading) {
    struct slot *slot = &device->readings->slots[point];
    const struct value *value = &reading->value;
    slot->time = reading->time;
    if (slot->quality == reading->quality && slot->kind == value->kind && slot->unit == reading->unit &&
        strcmp(slot_text(slot), value->text) == 0) {
        return;
    }
    size_t size = strlen(value->text) + 1;
    free(slot->long_text);
    slot->long_text = size > sizeof(slot->short_text) ? text_copy(value->text) : NULL;
    if (!slot->long_text) {
        memcpy(slot->short_text, value->text, size);
    }
    slot->number = value->number;
    slot->unit = reading->unit;
    slot->quality = (uint8_t)reading->quality;
    slot->kind = (uint8_t)value->kind;
    slot->version = note_change(device->readings);
}

void device_touch(struct device *device, uint32_t point, wall_time time) {
    device->readings->slots[point].time = time;
}

void device_mark_stale(struct device *device, uint32_t point) {
    struct slot *slot = &device->readings->slots[point];
    if (slot->quality == QUALITY_GOOD || slot->quality == QUALITY_FAULT) {
        slot->quality = QUALITY_STALE;
        slot->version = note_change(device->readings);
    }
}

void device_set_state(struct device *device, enum device_state state, wall_time time) {
    if (device->readings->state != state) {
        device->readings->state = state;
        device->readings->since = time;
        note_change(device->readings);
    }
}

void device_set_error(struct device *device, const char *text, wall_time time) {
    free(device->readings->last_error);
    device->readings->last_error = text_copy(text);
    device->readings->last_error_time = time;
}

void device_end(struct device *device) {
    struct readings *readings = device->readings;
    bool changed = readings->changed;
    readings->changed = false;
    if (changed) {
        readings->version++;
    }
    pthread_mutex_unlock(&readings->mutex);
    if (changed && readings->on_change) {
        readings->on_change(readings->context);
    }
}
