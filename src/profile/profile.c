#include "profile/profile.h"

#include <stdlib.h>
#include <string.h>

const char *const type_names[] = {"u16", "i16",   "u32",   "i32",    "u64",  "i64", "f32",
                                  "f64", "bcd16", "bcd32", "string", "bool", NULL};
const char *const order_names[] = {"abcd", "cdab", "badc", "dcba", NULL};
const char *const access_names[] = {"ro", "rw", "command", NULL};
const char *const poll_names[] = {"live", "setting", "once", "demand", NULL};
const char *const level_names[] = {"main", "everyday", "expert", NULL};
const char *const format_names[] = {"none", "minutes", "hhmm",    "half_hours", "clock",
                                    "date", "ipv4",    "version", "pattern",    NULL};
const char *const field_names[] = {"year",   "year2",  "month",           "month0",          "day", "hour",
                                   "minute", "second", "weekday_monday0", "weekday_sunday0", NULL};
const char *const change_names[] = {"nothing",   "unit_id", "baud",       "parity",
                                    "stop_bits", "network", "everything", NULL};

struct profile *profile_retain(struct profile *profile) {
    atomic_fetch_add(&profile->references, 1);
    return profile;
}

void profile_release(struct profile *profile) {
    if (profile && atomic_fetch_sub(&profile->references, 1) == 1) {
        arena_release(&profile->arena);
        free(profile);
    }
}

uint32_t profile_find(const struct profile *profile, const char *name) {
    size_t low = 0, high = profile->point_count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        int order = strcmp(profile->points[profile->by_name[middle]].name, name);
        if (order == 0) {
            return profile->by_name[middle];
        }
        if (order < 0) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return NO_POINT;
}

size_t profile_cell_from(const struct profile *profile, enum table table, uint32_t address) {
    size_t low = 0, high = profile->cell_count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        const struct cell *cell = &profile->cells[middle];
        if (cell->table < table || (cell->table == table && cell->address < address)) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

const struct cell *profile_cell(const struct profile *profile, enum table table, uint32_t address) {
    size_t index = profile_cell_from(profile, table, address);
    const struct cell *cell = index < profile->cell_count ? &profile->cells[index] : NULL;
    return cell && cell->table == table && cell->address == address ? cell : NULL;
}

const char *profile_exception(const struct profile *profile, uint8_t code) {
    for (size_t i = 0; i < profile->protocol.exception_count; i++) {
        if (profile->protocol.exceptions[i].code == code) {
            return profile->protocol.exceptions[i].meaning;
        }
    }
    return NULL;
}

const struct scatter *profile_scatter(const struct profile *profile) {
    const struct protocol *protocol = &profile->protocol;
    for (size_t i = 0; i < protocol->scatter_count; i++) {
        if (protocol->functions[protocol->scatters[i].function]) {
            return &protocol->scatters[i];
        }
    }
    return NULL;
}

duration profile_silence(const struct profile *profile, const struct line *line) {
    duration characters =
        (duration)(profile->protocol.silence_characters * (double)line_character_time(line));
    return time_max(line_frame_gap(line), time_max(profile->protocol.silence, characters));
}

bool matcher_accepts(const struct matcher *matcher, int64_t code) {
    for (size_t i = 0; i < matcher->count; i++) {
        if (code >= matcher->ranges[i].low && code <= matcher->ranges[i].high) {
            return !matcher->negated;
        }
    }
    return matcher->negated;
}
