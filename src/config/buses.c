#include "config/buses.h"

#include "base/hash.h"
#include "base/suggest.h"
#include "config/address.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    LINK_HOP_LIMIT = 8
};

const char *const bus_keys[] = {
    "serial", "tcp", "rtu_over_tcp", LINE_CHOICE_KEYS, "echo", "rs485", "rts", "connect_delay", NULL};
static const char *const transport_keys[] = {
    [TRANSPORT_SERIAL] = "serial", [TRANSPORT_TCP] = "tcp", [TRANSPORT_RTU_OVER_TCP] = "rtu_over_tcp"};
static const char *const rts_names[] = {[RTS_NONE] = "none", [RTS_UP] = "up", [RTS_DOWN] = "down", NULL};

duration transport_default_timeout(enum transport transport) {
    return transport == TRANSPORT_SERIAL ? 500 * MILLISECOND : SECOND;
}

// Like realpath(), but also while the adapter is unplugged.
static const char *port_behind(struct arena *arena, const char *path) {
    char *port = text_copy(path), target[PATH_MAX];
    for (int hop = 0; hop < LINK_HOP_LIMIT; hop++) {
        ssize_t length = readlink(port, target, sizeof(target));
        if (length <= 0) {
            break;
        }
        int folder_length = target[0] == '/' ? 0 : (int)(strrchr(port, '/') + 1 - port);
        char *next = text_format("%.*s%.*s", folder_length, port, (int)length, target);
        free(port);
        port = next;
    }
    char *name = strrchr(port, '/');
    *name++ = '\0';
    char *whole = text_format("%s/%s", realpath(port, target) ? target : port, name);
    const char *kept = arena_text(arena, whole);
    free(whole);
    free(port);
    return kept;
}

static bool network_address_read(struct loading *loading, const struct node *node, struct bus_config *bus) {
    struct endpoint peer = {.port = bus->link.transport == TRANSPORT_TCP ? "502" : NULL};
    if (!endpoint_read(loading, node, transport_keys[bus->link.transport], &peer)) {
        return false;
    }
    bus->link.host = peer.host;
    bus->link.port = peer.port;
    bus->address = strchr(peer.host, ':') ? loading_format(loading, "[%s]:%s", peer.host, peer.port)
                                          : loading_format(loading, "%s:%s", peer.host, peer.port);
    return true;
}

// Returns the address's node, or NULL if there is no usable one.
static const struct node *address_read(struct loading *loading, const struct node *key,
                                       const struct node *map, struct bus_config *bus) {
    const struct node *address = NULL;
    size_t given = 0;
    for (size_t i = 0; i < LENGTH(transport_keys); i++) {
        if (node_get(map, transport_keys[i])) {
            address = node_get(map, transport_keys[i]);
            bus->link.transport = (enum transport)i;
            given++;
        }
    }
    if (given != 1) {
        problems_add(loading->problems, key->at, "bus '%s' needs exactly one of serial, tcp and rtu_over_tcp",
                     bus->name);
        return NULL;
    }
    if (bus->link.transport != TRANSPORT_SERIAL) {
        return network_address_read(loading, address, bus) ? address : NULL;
    }
    bool good = path_read(loading, address, "serial", &bus->link.path);
    bus->address = bus->link.path;
    return good ? address : NULL;
}

static void options_read(const struct node *map, struct link_settings *link, struct problems *problems) {
    const struct node *echo = node_get(map, "echo"), *rs485 = node_get(map, "rs485"),
                      *rts = node_get(map, "rts");
    int mode = RTS_NONE;
    read_flag(echo, "echo", &link->echo, problems);
    read_flag(rs485, "rs485", &link->rs485, problems);
    read_choice(rts, "rts", rts_names, &mode, problems);
    link->rts = (enum rts_mode)mode;
    read_duration(node_get(map, "connect_delay"), "connect_delay", 0, MINUTE, &link->connect_delay, problems);
    if (link->host && (link->rs485 || link->rts != RTS_NONE)) {
        problems_add(problems, (link->rs485 ? rs485 : rts)->at, "%s is for serial buses only: remove it",
                     link->rs485 ? "rs485" : "rts");
    }
    if (link->host && link->transport == TRANSPORT_TCP && link->echo) {
        problems_add(problems, echo->at, "echo is for serial and rtu_over_tcp buses only: remove it");
    }
}

static bool same_address(const struct bus_entry *earlier, const char *port,
                         const struct link_settings *link) {
    if (!earlier->bus || !earlier->port != !port) {
        return false;
    }
    const struct link_settings *other = &earlier->bus->link;
    return port ? strcmp(port, earlier->port) == 0
                : endpoint_equal(&(struct endpoint){link->host, link->port},
                                 &(struct endpoint){other->host, other->port});
}

static void merge(struct bus_config *first, const struct bus_config *second, struct position at,
                  struct problems *problems) {
    if (first->link.transport == TRANSPORT_SERIAL) {
        problems_add(problems, at,
                     "buses '%s' and '%s' are on the same serial port: make them one bus; "
                     "each device can have its own baud and parity",
                     first->name, second->name);
    } else if (first->link.transport != second->link.transport || first->link.echo != second->link.echo) {
        problems_add(problems, at,
                     "buses '%s' and '%s' share one connection to %s: give them the same protocol and echo",
                     first->name, second->name, first->address);
    }
    first->link.connect_delay = time_max(first->link.connect_delay, second->link.connect_delay);
}

// Adds an entry, and a bus to `buses` unless an earlier one has its address.
static void bus_read(struct loading *loading, const struct node *key, const struct node *map,
                     struct bus_entries *entries, struct bus_config *buses) {
    struct bus_entry *entry = &entries->items[entries->count++];
    *entry = (struct bus_entry){.name = "", .choice.retries = 1};
    name_read(loading, key, "a bus's name", &entry->name);
    if (!read_map(map, "a bus", bus_keys, loading->problems)) {
        return;
    }
    struct bus_config bus = {.name = entry->name};
    const struct node *address = address_read(loading, key, map, &bus);
    options_read(map, &bus.link, loading->problems);
    line_choice_read(&entry->choice, map, loading->problems);
    if (!address) {
        return;
    }
    bus.line = line_choice_over(&entry->choice, (struct line){9600, PARITY_EVEN, 1});
    bus.timeout =
        entry->choice.timeout_at ? entry->choice.timeout : transport_default_timeout(bus.link.transport);
    entry->port = bus.link.path ? port_behind(&loading->scratch, bus.link.path) : NULL;
    for (const struct bus_entry *earlier = entries->items; earlier < entry; earlier++) {
        if (same_address(earlier, entry->port, &bus.link)) {
            entry->bus = earlier->bus;
            merge(entry->bus, &bus, address->at, loading->problems);
            return;
        }
    }
    entry->bus = &buses[loading->config->bus_count++];
    *entry->bus = bus;
}

static uint64_t bus_fingerprint(const struct bus_config *bus) {
    const struct link_settings *link = &bus->link;
    const int64_t numbers[] = {link->transport, link->echo, link->rs485, link->rts, link->connect_delay};
    return hash_bytes(hash_text(hash_text(HASH_START, bus->name), bus->address), numbers, sizeof(numbers));
}

bool buses_read(struct loading *loading, const struct node *section, struct bus_entries *entries) {
    size_t count = read_map(section, "buses", NULL, loading->problems) ? section->count : 0;
    if (count > CONFIG_BUS_LIMIT) {
        problems_add(loading->problems, section->keys[CONFIG_BUS_LIMIT]->at,
                     "more than the limit of %d buses: share them among several daemons", CONFIG_BUS_LIMIT);
        return false;
    }
    struct bus_config *buses = arena_alloc(loading->arena, count, sizeof(*buses));
    loading->config->buses = buses;
    *entries = (struct bus_entries){arena_alloc(&loading->scratch, count, sizeof(*entries->items)), 0};
    for (size_t i = 0; i < count; i++) {
        bus_read(loading, section->keys[i], section->items[i], entries, buses);
    }
    for (size_t i = 0; i < loading->config->bus_count; i++) {
        buses[i].fingerprint = bus_fingerprint(&buses[i]);
    }
    return true;
}

const struct bus_entry *buses_find(const struct bus_entries *entries, const struct node *name,
                                   struct problems *problems) {
    struct suggestion suggestion = {0};
    if (!read_text(name, "bus", &suggestion.typed, problems)) {
        return NULL;
    }
    for (size_t i = 0; i < entries->count; i++) {
        if (strcmp(entries->items[i].name, name->text) == 0) {
            return &entries->items[i];
        }
    }
    for (size_t i = 0; i < entries->count && !problems_full(problems); i++) {
        suggestion_offer(&suggestion, entries->items[i].name);
    }
    problems_suggest(problems, name->at, suggestion.best, "there is no bus '%.80s' under buses", name->text);
    return NULL;
}
