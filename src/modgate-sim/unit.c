#include "modgate-sim/unit.h"

#include "base/log.h"
#include "profile/calendar.h"
#include "profile/codec.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct unit *unit_create(struct profile *profile, mono_time now) {
    struct unit *unit = memory_alloc(1, sizeof(*unit));
    unit->profile = profile;
    unit->id = profile->unit_id;
    unit->line = profile->line;
    unit->started_at = now;
    unit->waiting = memory_alloc(profile->cell_count, sizeof(*unit->waiting));
    unit->states = memory_alloc(profile->point_count, sizeof(*unit->states));
    image_init(&unit->image, profile);
    memset(unit->image.known, true, profile->point_count * sizeof(*unit->image.known));
    return unit;
}

void unit_destroy(struct unit *unit) {
    image_release(&unit->image);
    profile_release(unit->profile);
    free(unit->waiting);
    free(unit->states);
    free(unit);
}

__attribute__((format(printf, 3, 0))) static void log_about(const struct unit *unit, const char *lead,
                                                            const char *format, va_list arguments) {
    char *text;
    if (!unit->quiet && vasprintf(&text, format, arguments) >= 0) {
        log_info("%s@%u: %s%s", unit->profile->name, unit->id, lead, text);
        free(text);
    }
}

void unit_log(const struct unit *unit, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    log_about(unit, "", format, arguments);
    va_end(arguments);
}

uint8_t unit_refuse(const struct unit *unit, uint8_t exception, const char *format, ...) {
    char lead[48];
    text_print(lead, sizeof(lead), "refused with exception 0x%02X: ", exception);
    va_list arguments;
    va_start(arguments, format);
    log_about(unit, lead, format, arguments);
    va_end(arguments);
    return exception;
}

void point_copy(const struct point *point, const uint16_t *from, uint16_t *to) {
    if (point->bit_count) {
        codec_put_code(point, codec_code(point, from), to);
    } else {
        memmove(to, from, point->count * sizeof(*to));
    }
}

void point_clear(const struct point *point, uint16_t *words) {
    static const uint16_t zeros[POINT_REGISTER_LIMIT];
    point_copy(point, zeros, words);
}

void unit_put_number(struct unit *unit, uint32_t index, double number) {
    const struct point *point = &unit->profile->points[index];
    struct view view = rules_view(&unit->image, index);
    struct limits limits = codec_limits(point, &view);
    struct value value;
    value_set_number(&value, fmin(fmax(number, limits.min), limits.max));
    codec_encode(point, &view, &value, 0, image_words(&unit->image, index), &(struct error){0});
}

double point_convert(const struct point *point, double number, const char *from, const char *to) {
    double zero = point->class && strcmp(point->class, "temperature_delta") == 0 ? 0 : 32;
    if (from && to && strcmp(from, "°C") == 0 && strcmp(to, "°F") == 0) {
        return number * 1.8 + zero;
    }
    if (from && to && strcmp(from, "°F") == 0 && strcmp(to, "°C") == 0) {
        return (number - zero) / 1.8;
    }
    return number;
}

// A device that switches between °C and °F keeps its temperatures, not its numbers.
static void dependents_convert(struct unit *unit, const struct image *before, const struct point *changed) {
    for (size_t i = 0; i < changed->needed_by.count; i++) {
        uint32_t index = changed->needed_by.items[i];
        struct value old;
        if (image_decode(before, index, &old) && old.kind == VALUE_NUMBER) {
            double number =
                point_convert(&unit->profile->points[index], old.number, rules_view(before, index).unit,
                              rules_view(&unit->image, index).unit);
            if (number != old.number) {
                unit_put_number(unit, index, number);
            }
        }
    }
}

static void base_update(struct unit *unit, uint32_t index, const struct value *value, struct instant now) {
    const struct point *point = &unit->profile->points[index];
    double *base = &unit->states[index].base;
    if (point->format != FORMAT_CLOCK) {
        *base = value->number;
        return;
    }
    double host = calendar_local_seconds(now.wall);
    double unseen_seconds = calendar_has_seconds(point) ? 0 : fmod(host + *base, 60);
    *base = value->number + unseen_seconds - host;
}

static void connection_update(struct unit *unit, enum change change, const struct value *value) {
    bool is_number = value->kind == VALUE_NUMBER && value->number >= 0;
    if (change == CHANGES_UNIT_ID && is_number && value->number <= UINT8_MAX) {
        unit->id = (uint8_t)value->number;
    } else if (change == CHANGES_BAUD && is_number && value->number >= 1 && value->number <= UINT32_MAX) {
        unit->line.baud = (uint32_t)value->number;
    }
}

void unit_store(struct unit *unit, uint32_t index, const uint16_t *words, struct instant now) {
    const struct point *point = &unit->profile->points[index];
    struct image before;
    image_init_copy(&before, &unit->image);
    rules_apply(&unit->image, index, words);
    dependents_convert(unit, &before, point);
    image_release(&before);

    struct value value;
    if (image_decode(&unit->image, index, &value)) {
        base_update(unit, index, &value, now);
        connection_update(unit, point->changes, &value);
    }
    unit->states[index].pinned = true;
    unit->moves_at = 0;
}

void unit_connect(struct unit *unit, uint8_t id, struct line line) {
    unit->id = id;
    unit->line = line;
    for (uint32_t i = 0; i < unit->profile->point_count; i++) {
        enum change change = unit->profile->points[i].changes;
        if (change == CHANGES_UNIT_ID || change == CHANGES_BAUD) {
            unit_put_number(unit, i, change == CHANGES_BAUD ? line.baud : id);
        }
    }
}
