#include "config/devices.h"

#include "base/hash.h"
#include "config/points.h"
#include "config/unlock_code.h"

#include <inttypes.h>
#include <string.h>
#include <strings.h>

enum {
    BURST_LIMIT = 1000000
};

const char *const device_keys[] = {
    "profile", "bus",      "unit_id",      "any_unit_id", LINE_CHOICE_KEYS, "interval", "setting_interval",
    "points",  "writable", "write_budget", "unlock",      "clock_sync",     NULL};
const char *const write_budget_keys[] = {"burst", "refill", NULL};

struct known_profile {
    struct known_profile *older;
    const char *name;
    struct profile *profile; // NULL if it did not load
};

struct reader {
    struct loading *loading;
    struct problems *problems;
    const struct bus_entries *buses;
    struct known_profile *profiles;
    struct point_tables tables;
};

// Gives a new reference.
static struct profile *profile_read(struct reader *reader, const struct node *node) {
    const char *name;
    if (!read_text(node, "profile", &name, reader->problems)) {
        return NULL;
    }
    for (const struct known_profile *known = reader->profiles; known; known = known->older) {
        if (strcmp(known->name, name) == 0) {
            return known->profile ? profile_retain(known->profile) : NULL;
        }
    }
    struct known_profile loaded = {
        reader->profiles, name,
        profile_load(&reader->loading->config->profile_path, name, node->at, reader->problems)};
    reader->profiles = arena_copy(&reader->loading->scratch, &loaded, 1, sizeof(loaded));
    return loaded.profile;
}

static void report_unit_ids(const struct device_config *device, struct position at,
                            struct problems *problems) {
    const struct matcher *ids = &device->profile->unit_ids;
    struct buffer list = {0};
    for (size_t i = 0; i < ids->count; i++) {
        buffer_print(&list, "%s%" PRId64, i ? ", " : "", ids->ranges[i].low);
        if (ids->ranges[i].high > ids->ranges[i].low) {
            buffer_print(&list, "-%" PRId64, ids->ranges[i].high);
        }
    }
    problems_add(problems, at, "device '%s' (%s) cannot have unit_id %d: its ids are %s", device->name,
                 device->profile->name, device->unit_id, buffer_text(&list));
    buffer_release(&list);
}

static void unit_id_check(const struct device_config *device, struct position at, struct problems *problems) {
    bool tcp = device->bus->link.transport == TRANSPORT_TCP;
    // On Modbus/TCP, 0 and 255 both mean the peer itself.
    if (tcp && (device->unit_id == 0 || device->unit_id == UINT8_MAX)) {
        return;
    }
    if (device->unit_id == 0) {
        problems_add(problems, at,
                     "unit_id 0 is the broadcast address, which no device answers: use 1 to 255");
    } else if (!matcher_accepts(&device->profile->unit_ids, device->unit_id)) {
        report_unit_ids(device, at, problems);
    }
}

// False if the device's place on a bus is not known.
static bool unit_id_read(const struct node *map, struct device_config *device, struct problems *problems) {
    const struct node *node = node_get(map, "unit_id");
    int64_t id = device->profile ? device->profile->unit_id : 0;
    bool known = node ? read_integer(node, "unit_id", 0, UINT8_MAX, &id, problems) : device->profile != NULL;
    device->unit_id = (uint8_t)id;
    if (known && device->profile && device->bus) {
        unit_id_check(device, (node ? node : map)->at, problems);
    }
    node = node_get(map, "any_unit_id");
    if (read_flag(node, "any_unit_id", &device->any_unit_id, problems) && device->any_unit_id &&
        device->bus && device->bus->link.transport != TRANSPORT_TCP) {
        problems_add(problems, node->at, "any_unit_id is for tcp buses only: remove it");
    }
    return known && device->bus;
}

static void bus_join(struct loading *loading, struct bus_config *bus, const struct device_config *device,
                     struct position at) {
    size_t count = bus->device_count;
    for (size_t i = 0; i < count; i++) {
        if (bus->devices[i]->unit_id == device->unit_id) {
            problems_add(loading->problems, at,
                         "devices '%s' and '%s' both have unit_id %d on bus '%s' (%s): give each its own",
                         bus->devices[i]->name, device->name, device->unit_id, bus->name, bus->address);
            return;
        }
    }
    bool full = (count & (count - 1)) == 0; // the room doubles
    if (full) {
        const struct device_config **more = arena_alloc(loading->arena, count ? 2 * count : 1, sizeof(*more));
        bus->devices = count ? memcpy(more, bus->devices, count * sizeof(*more)) : more;
    }
    bus->devices[bus->device_count++] = device;
}

static void line_read(const struct node *map, const struct bus_entry *entry, struct device_config *device,
                      struct problems *problems) {
    struct line_choice choice = entry ? entry->choice : (struct line_choice){0};
    line_choice_read(&choice, map, problems);
    if (!device->profile || !device->bus) {
        return;
    }
    duration usual = device->profile->protocol.timeout;
    usual = usual ? usual : transport_default_timeout(device->bus->link.transport);
    device->line = line_choice_over(&choice, device->profile->line);
    device->timeout = choice.timeout_at ? choice.timeout : usual;
    device->retries = choice.retries;
    line_choice_check(&choice, device, problems);
}

static void write_budget_read(const struct node *node, struct write_budget *budget,
                              struct problems *problems) {
    *budget = (struct write_budget){30, 5 * MINUTE};
    int64_t burst;
    if (node && (strcasecmp(node->text, "off") == 0 || strcasecmp(node->text, "false") == 0)) {
        budget->refill = 0;
    } else if (read_map(node, "write_budget", write_budget_keys, problems)) {
        if (read_integer(node_get(node, "burst"), "burst", 1, BURST_LIMIT, &burst, problems)) {
            budget->burst = (unsigned)burst;
        }
        read_duration(node_get(node, "refill"), "refill", 0, DAY, &budget->refill, problems);
    }
}

static void clock_sync_read(const struct node *node, struct device_config *device,
                            struct problems *problems) {
    if (!read_flag(node, "clock_sync", &device->clock_sync, problems) || !device->clock_sync ||
        !device->points) {
        return;
    }
    uint32_t clock = profile_find(device->profile, "clock");
    if (clock == NO_POINT || device->profile->points[clock].format != FORMAT_CLOCK ||
        device->profile->points[clock].access != ACCESS_RW) {
        problems_add(problems, node->at, "profile %s has no clock that can be set: remove clock_sync",
                     device->profile->name);
    } else if (device->points[clock].excluded) {
        problems_add(problems, node->at, "clock_sync needs the point 'clock', which is off under points");
    }
}

static uint64_t device_fingerprint(const struct device_config *device, uint64_t points) {
    const int64_t numbers[] = {device->unit_id,
                               device->any_unit_id,
                               device->line.baud,
                               device->line.parity,
                               device->line.stop_bits,
                               device->timeout,
                               device->retries,
                               device->interval,
                               device->setting_interval,
                               device->write_budget.burst,
                               device->write_budget.refill,
                               device->clock_sync,
                               device->has_unlock_code};
    uint64_t hash = hash_text(hash_text(points, device->name), device->profile->name);
    hash = hash_number(hash_number(hash, device->profile->fingerprint), device->bus->fingerprint);
    hash = hash_bytes(hash, device->unlock_code, sizeof(device->unlock_code));
    return hash_bytes(hash, numbers, sizeof(numbers));
}

static const struct node *required(const struct node *map, const char *name, const struct node *device,
                                   struct problems *problems) {
    const struct node *node = node_get(map, name);
    if (!node) {
        problems_add(problems, device->at, "device '%.80s' needs a %s", device->text, name);
    }
    return node;
}

static void device_read(struct reader *reader, const struct node *key, const struct node *map,
                        struct device_config *device) {
    struct problems *problems = reader->problems;
    *device = (struct device_config){.name = "", .interval = SECOND, .setting_interval = MINUTE};
    name_read(reader->loading, key, "a device's name", &device->name);
    if (!read_map(map, "a device", device_keys, problems)) {
        return;
    }
    device->profile = profile_read(reader, required(map, "profile", key, problems));
    const struct bus_entry *entry = buses_find(reader->buses, required(map, "bus", key, problems), problems);
    device->bus = entry ? entry->bus : NULL;
    if (unit_id_read(map, device, problems) && entry) {
        const struct node *unit_id = node_get(map, "unit_id");
        bus_join(reader->loading, entry->bus, device, (unit_id ? unit_id : key)->at);
    }
    line_read(map, entry, device, problems);
    read_duration(node_get(map, "interval"), "interval", 0, 30 * DAY, &device->interval, problems);
    read_duration(node_get(map, "setting_interval"), "setting_interval", 0, 30 * DAY,
                  &device->setting_interval, problems);
    write_budget_read(node_get(map, "write_budget"), &device->write_budget, problems);
    uint64_t points = 0;
    if (device->profile) {
        points = point_table_read(reader->loading, &reader->tables, map, device);
        unlock_code_read(reader->loading, node_get(map, "unlock"), device);
    }
    clock_sync_read(node_get(map, "clock_sync"), device, problems);
    if (device->profile && device->bus) {
        device->fingerprint = device_fingerprint(device, points);
    }
}

bool devices_read(struct loading *loading, const struct node *section, const struct bus_entries *buses) {
    size_t count = read_map(section, "devices", NULL, loading->problems) ? section->count : 0;
    if (count > CONFIG_DEVICE_LIMIT) {
        problems_add(loading->problems, section->keys[CONFIG_DEVICE_LIMIT]->at,
                     "more than the limit of %d devices: share them among several daemons",
                     CONFIG_DEVICE_LIMIT);
        return false;
    }
    struct reader reader = {.loading = loading, .problems = loading->problems, .buses = buses};
    struct device_config *devices = arena_alloc(loading->arena, count, sizeof(*devices));
    for (size_t i = 0; i < count; i++) {
        device_read(&reader, section->keys[i], section->items[i], &devices[i]);
    }
    loading->config->devices = devices;
    loading->config->device_count = count;
    return true;
}
