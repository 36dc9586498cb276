#include "modgate-sim/writes.h"

#include "modgate-sim/lock.h"
#include "modgate-sim/setup.h"
#include "profile/codec.h"

#include <stdlib.h>
#include <string.h>

// One frame on its way into a unit.
struct write {
    struct unit *unit;
    const struct query *query;
    struct instant now;
    struct image before; // with the writes that do not show yet
    struct image after;
    bool *taken; // one a point
};

// Marks the points that the register sets; false if there are none.
static bool register_put(struct write *write, uint32_t address, uint16_t word) {
    const struct profile *profile = write->unit->profile;
    const struct cell *cell = profile_cell(profile, write->query->table, address);
    bool writable = false;
    for (size_t i = 0; cell && i < cell->points.count; i++) {
        uint32_t index = cell->points.items[i];
        write->taken[index] = write->before.known[index] && profile->points[index].access != ACCESS_RO;
        writable |= write->taken[index];
        write->after.words[cell - profile->cells] = word;
    }
    return writable;
}

// What a device does to a value that it accepts but cannot hold.
static void words_round(const struct point *point, const struct view *view, uint16_t *words) {
    struct value value;
    struct error ignored;
    if (!codec_decode(point, view, words, &value)) {
        return;
    }
    if (value.kind == VALUE_NUMBER && value.number > 0 && value.number < point->zero_below) {
        value_set_number(&value, 0);
    } else if (!(view->step > 0)) {
        return;
    }
    codec_encode(point, view, &value, 0, words, &ignored);
}

// The rules see the rest of the frame as done, so that two points can move together.
static bool point_allowed(struct write *write, uint32_t index, struct refusal *refusal) {
    const struct point *point = &write->unit->profile->points[index];
    uint16_t *place = image_words(&write->after, index), words[POINT_REGISTER_LIMIT];
    struct view view = rules_view(&write->after, index);
    memcpy(words, place, point->count * sizeof(*words));
    words_round(point, &view, words);
    point_copy(point, image_words(&write->before, index), place);
    bool allowed = rules_allow(&write->after, index, words, refusal);
    point_copy(point, words, place);
    return allowed;
}

// A master must send the other bits of a register along; that does not write them.
static bool is_passenger(const struct write *write, uint32_t index) {
    const struct point *point = &write->unit->profile->points[index];
    return point->bit_count && point->access != ACCESS_COMMAND &&
           codec_same(point, image_words(&write->before, index), image_words(&write->after, index));
}

static uint8_t point_check(struct write *write, uint32_t index) {
    const struct unit *unit = write->unit;
    const struct point *point = &unit->profile->points[index];
    const struct query *query = write->query;
    if (point->single_write &&
        (query->address < point->address || query->address + query->count > point->address + point->count)) {
        return unit_refuse(unit, EXCEPTION_ILLEGAL_VALUE, "%s must be written in a frame of its own",
                           point->name);
    }
    if (is_passenger(write, index)) {
        write->taken[index] = false;
        return 0;
    }
    struct refusal refusal;
    if (point->needs_unlock && !lock_is_open(unit, write->now.mono)) {
        refusal.exception = unit->profile->unlock->exception;
        error_set(&refusal.why, "the unit is locked");
    } else if (point_allowed(write, index, &refusal)) {
        return 0;
    }
    if (refusal.exception) {
        return unit_refuse(unit, refusal.exception, "%s: %s", point->name, refusal.why.text);
    }
    unit_log(unit, "acknowledged and dropped: %s: %s", point->name, refusal.why.text);
    write->taken[index] = false;
    return 0;
}

static uint8_t write_check(struct write *write) {
    const struct query *query = write->query;
    for (unsigned i = 0; i < query->count; i++) {
        if (!register_put(write, query->address + i, query->words[i])) {
            return unit_refuse(write->unit, EXCEPTION_ILLEGAL_ADDRESS, "%s %u cannot be written",
                               table_names[query->table], query->address + i);
        }
    }
    uint8_t exception = 0;
    for (uint32_t i = 0; i < write->unit->profile->point_count && !exception; i++) {
        exception = write->taken[i] ? point_check(write, i) : 0;
    }
    return exception;
}

static void point_take(const struct write *write, uint32_t index) {
    struct unit *unit = write->unit;
    const struct point *point = &unit->profile->points[index];
    const uint16_t *words = image_words(&write->after, index);
    struct value value;
    image_decode(&write->after, index, &value);
    unit_log(unit, "%s = %s", point->name, point->is_trigger ? "true" : value.text);
    if (point->changes == CHANGES_EVERYTHING) {
        setup_defaults(unit, true, write->now);
    } else if (point->readback_delay) {
        point_copy(point, words, unit->waiting + point->cell);
        unit->states[index].due_at = write->now.mono + point->readback_delay;
        unit->moves_at = 0;
    } else {
        unit_store(unit, index, words, write->now);
    }
}

static void write_init(struct write *write) {
    const struct unit *unit = write->unit;
    image_init_copy(&write->before, &unit->image);
    for (uint32_t i = 0; i < unit->profile->point_count; i++) {
        if (unit->states[i].due_at) {
            rules_apply(&write->before, i, unit->waiting + unit->profile->points[i].cell);
        }
    }
    image_init_copy(&write->after, &write->before);
    write->taken = memory_alloc(unit->profile->point_count, sizeof(*write->taken));
}

uint8_t writes_answer(struct unit *unit, const struct query *query, struct instant now) {
    if (lock_is_addressed(unit, query)) {
        return lock_try(unit, query, now.mono);
    }
    unsigned limit = unit->profile->protocol.max_write;
    if (!table_holds_bits(query->table) && query->count > limit) {
        return unit_refuse(unit, EXCEPTION_ILLEGAL_VALUE, "a write of %u; the limit is %u", query->count,
                           limit);
    }
    struct write write = {.unit = unit, .query = query, .now = now};
    write_init(&write);
    uint8_t exception = write_check(&write);
    for (uint32_t i = 0; i < unit->profile->point_count && !exception; i++) {
        if (write.taken[i]) {
            point_take(&write, i);
        }
    }
    image_release(&write.before);
    image_release(&write.after);
    free(write.taken);
    return exception;
}
