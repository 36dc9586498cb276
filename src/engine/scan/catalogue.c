#include "engine/scan/catalogue.h"

#include <stdlib.h>
#include <string.h>

static void mark_cleared(struct catalogue *catalogue, enum table table, const struct point *point) {
    for (unsigned at = point->address; at < point->address + point->count; at++) {
        catalogue->cleared[table][at / 8] |= 1U << at % 8;
    }
}

void catalogue_add(struct catalogue *catalogue, struct profile *profile) {
    catalogue->profiles =
        memory_resize(catalogue->profiles, catalogue->count + 1, sizeof(*catalogue->profiles));
    catalogue->profiles[catalogue->count++] = profile;
    for (size_t i = 0; i < profile->point_count; i++) {
        const struct point *point = &profile->points[i];
        if (point->read_clears) {
            mark_cleared(catalogue, point->table, point);
        }
        if (point->read_clears && point->table == TABLE_HOLDING && profile->protocol.inputs_are_holding) {
            mark_cleared(catalogue, TABLE_INPUT, point);
        }
    }
}

bool catalogue_load(struct catalogue *catalogue, const struct config *config, const char *name,
                    struct error *why) {
    struct problems problems = {0};
    struct profile *profile =
        profile_load(&config->profile_path, name, (struct position){config->file, 1, 1}, &problems);
    bool loaded = profile != NULL;
    const char *lines = buffer_text(&problems.text);
    error_set(why, "the file of the profile %s is left out: %.*s", name, (int)strcspn(lines, "\n"), lines);
    problems_release(&problems);
    for (size_t i = 0; !profile && i < config->device_count; i++) {
        struct profile *in_use = config->devices[i].profile;
        profile = strcmp(in_use->name, name) == 0 ? profile_retain(in_use) : NULL;
    }
    if (profile) {
        catalogue_add(catalogue, profile);
    }
    return loaded;
}

void catalogue_release(struct catalogue *catalogue) {
    for (size_t i = 0; i < catalogue->count; i++) {
        profile_release(catalogue->profiles[i]);
    }
    free(catalogue->profiles);
}

bool catalogue_may_read(const struct catalogue *catalogue, enum table table, uint16_t address,
                        uint16_t count) {
    for (unsigned at = address; at < address + count; at++) {
        if (catalogue->cleared[table][at / 8] & 1U << at % 8) {
            return false;
        }
    }
    return true;
}

bool catalogue_may_test(const struct catalogue *catalogue, const struct profile *profile) {
    for (size_t i = 0; i < profile->signature.count; i++) {
        const struct point *point = &profile->points[profile->signature.tests[i].point];
        if (!catalogue_may_read(catalogue, point->table, point->address, point->count)) {
            return false;
        }
    }
    return profile->signature.count > 0;
}

bool lines_sound_alike(const struct line *a, const struct line *b) {
    return a->baud == b->baud && a->parity == b->parity;
}

bool line_fit_to_profile(struct line *line, const struct profile *profile) {
    bool has_baud = profile->baud_count == 0, has_parity = profile->framing_count == 0;
    uint8_t stop_bits = line->stop_bits;
    for (size_t i = 0; i < profile->baud_count; i++) {
        has_baud |= profile->bauds[i] == line->baud;
    }
    for (size_t i = 0; i < profile->framing_count; i++) {
        const struct framing *framing = &profile->framings[i];
        if (framing->parity == line->parity && (!has_parity || framing->stop_bits == line->stop_bits)) {
            stop_bits = framing->stop_bits;
            has_parity = true;
        }
    }
    line->stop_bits = has_baud && has_parity ? stop_bits : line->stop_bits;
    return has_baud && has_parity;
}

struct line_list {
    struct line *items;
    size_t count;
};

static void add_line(struct line_list *list, struct line line) {
    for (size_t i = 0; i < list->count; i++) {
        if (line_equal(&list->items[i], &line)) {
            return;
        }
    }
    list->items = memory_resize(list->items, list->count + 1, sizeof(*list->items));
    list->items[list->count++] = line;
}

// Where a profile lists no choices, its factory setting is all that is known.
static void add_possible_lines(struct line_list *list, const struct profile *profile) {
    for (size_t b = 0; b == 0 || b < profile->baud_count; b++) {
        for (size_t f = 0; f == 0 || f < profile->framing_count; f++) {
            struct line line = profile->line;
            line.baud = profile->baud_count ? profile->bauds[b] : line.baud;
            if (profile->framing_count) {
                line.parity = profile->framings[f].parity;
                line.stop_bits = profile->framings[f].stop_bits;
            }
            add_line(list, line);
        }
    }
}

struct line *catalogue_lines(const struct catalogue *catalogue, const struct bus_config *bus,
                             enum scan_lines which, size_t *count) {
    struct line_list list = {0};
    for (size_t i = 0; bus->link.transport == TRANSPORT_SERIAL && i < bus->device_count; i++) {
        add_line(&list, bus->devices[i]->line);
    }
    add_line(&list, bus->line);
    for (size_t i = 0; which >= LINES_FACTORY && i < catalogue->count; i++) {
        add_line(&list, catalogue->profiles[i]->line);
    }
    for (size_t i = 0; which == LINES_ALL && i < catalogue->count; i++) {
        add_possible_lines(&list, catalogue->profiles[i]);
    }
    *count = list.count;
    return list.items;
}
