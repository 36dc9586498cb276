#include "engine/poll/mirror.h"

#include "profile/codec.h"

#include <stdlib.h>
#include <string.h>

static void note_change(struct mirror *mirror, uint32_t point, wall_time time);

static void show_nothing(struct mirror *mirror, uint32_t point, enum quality quality, wall_time time) {
    struct reading reading = {
        .quality = quality, .unit = rules_view(&mirror->image, point).unit, .time = time};
    value_set_null(&reading.value);
    device_put(mirror->device, point, &reading);
    mirror->points[point].shown = false;
}

static void show(struct mirror *mirror, uint32_t point) {
    struct point_state *state = &mirror->points[point];
    const struct image *image = &mirror->image;
    state->owed = false;
    if (state->shown) {
        device_touch(mirror->device, point, state->time);
        return;
    }
    struct view view = rules_view(image, point);
    struct reading reading;
    reading.unit = view.unit;
    reading.time = state->time;
    reading.quality = QUALITY_GOOD;
    if (rules_absent(image, point)) {
        show_nothing(mirror, point, QUALITY_UNSUPPORTED, state->time);
    } else if (rules_faulty(image, point) || !codec_decode(&mirror->profile->points[point], &view,
                                                           image_words(image, point), &reading.value)) {
        show_nothing(mirror, point, QUALITY_FAULT, state->time);
    } else {
        device_put(mirror->device, point, &reading);
    }
    state->shown = true;
}

bool mirror_needs_held(const struct mirror *mirror, uint32_t point, uint64_t reply) {
    const struct point_list *needs = &mirror->profile->points[point].read_needs;
    for (size_t i = 0; i < needs->count; i++) {
        if (!mirror_is_settled(mirror, needs->items[i]) || mirror->points[needs->items[i]].changed > reply) {
            return false;
        }
    }
    return true;
}

bool mirror_is_current(const struct mirror *mirror, uint32_t point, uint64_t since) {
    uint64_t confirmed = mirror->points[point].confirmed;
    return confirmed > since && mirror->image.known[point] && mirror_needs_held(mirror, point, confirmed);
}

static void confirm(struct mirror *mirror, uint32_t point) {
    struct point_state *state = &mirror->points[point];
    const struct point_list *needs = &mirror->profile->points[point].read_needs;
    if (state->read <= state->confirmed || !mirror->image.known[point] ||
        !mirror_needs_held(mirror, point, state->read)) {
        return;
    }
    for (size_t i = 0; i < needs->count; i++) {
        if (mirror_is_variable(mirror, needs->items[i]) &&
            mirror->points[needs->items[i]].read < state->read) {
            return;
        }
    }
    state->confirmed = state->read;
    if (state->owed || mirror->wishes[point].period != NEVER || mirror->profile->points[point].read_clears) {
        show(mirror, point);
    }
}

void mirror_owe(struct mirror *mirror, uint32_t point) {
    if (mirror_is_polled(mirror, point)) {
        mirror->points[point].owed = true;
        mirror->has_new_chores = true;
    }
}

// Something that the point depends on has changed.
static void reconsider(struct mirror *mirror, uint32_t point, wall_time time) {
    struct point_state *state = &mirror->points[point];
    state->shown = state->deferred = false;
    if (!mirror_needs_held(mirror, point, mirror->replies)) {
        return;
    }
    // A point that calls itself absent by its own value is still read, or it could never come back.
    if (rules_absent_by_others(&mirror->image, point) != state->absent) {
        state->absent = !state->absent;
        state->standing = state->absent ? state->standing : STANDING_UNTRIED;
        mirror->image.known[point] = false;
        mirror->version++;
        show_nothing(mirror, point, state->absent ? QUALITY_UNSUPPORTED : QUALITY_PENDING,
                     state->absent ? time : 0);
        mirror_owe(mirror, point);
        note_change(mirror, point, time);
    } else if (mirror->image.known[point]) {
        mirror_owe(mirror, point);
        if (state->confirmed && rules_faulty(&mirror->image, point)) {
            show_nothing(mirror, point, QUALITY_FAULT, time);
        }
    }
    mirror->has_new_chores = true;
}

static void note_change(struct mirror *mirror, uint32_t point, wall_time time) {
    const struct point_list *dependents = &mirror->profile->points[point].needed_by;
    mirror->points[point].changed = mirror->replies;
    for (size_t i = 0; i < dependents->count; i++) {
        reconsider(mirror, dependents->items[i], time);
    }
}

void mirror_init(struct mirror *mirror, struct device *device, const struct point_config *wishes) {
    const struct profile *profile = device->profile;
    *mirror = (struct mirror){
        .profile = profile,
        .wishes = wishes,
        .device = device,
        .points = memory_alloc(profile->point_count, sizeof(*mirror->points)),
        .seams = memory_alloc(profile->cell_count, sizeof(*mirror->seams)),
        .list = memory_alloc(profile->point_count, sizeof(*mirror->list)),
        .marks = memory_alloc(profile->point_count, sizeof(*mirror->marks)),
        .version = 1,
    };
    image_init(&mirror->image, profile);
    mirror_forget(mirror);
}

void mirror_release(struct mirror *mirror) {
    image_release(&mirror->image);
    free(mirror->points);
    free(mirror->seams);
    free(mirror->list);
    free(mirror->marks);
}

static bool cell_within(const struct profile *profile, size_t cell, enum table table, unsigned end) {
    return cell < profile->cell_count && profile->cells[cell].table == table &&
           profile->cells[cell].address < end;
}

static size_t list_range(struct mirror *mirror, enum table table, unsigned start, unsigned end,
                         size_t count) {
    const struct profile *profile = mirror->profile;
    for (size_t at = profile_cell_from(profile, table, start); cell_within(profile, at, table, end); at++) {
        const struct point_list *points = &profile->cells[at].points;
        for (size_t i = 0; i < points->count; i++) {
            const struct point *point = &profile->points[points->items[i]];
            if (point->cell == at && point->address + point->count <= end &&
                point->access != ACCESS_COMMAND) {
                mirror->list[count++] = points->items[i];
            }
        }
    }
    return count;
}

size_t mirror_list_points(struct mirror *mirror, const struct read *read) {
    if (read->kind == READ_RANGE) {
        return list_range(mirror, read->table, read->address, read->address + read->count, 0);
    }
    size_t count = 0;
    for (size_t i = 0; i < read->count; i++) {
        count = list_range(mirror, read->table, read->addresses[i], read->addresses[i] + 1U, count);
    }
    return count;
}

static const uint16_t *words_at(const struct read *read, const uint16_t *words, uint16_t address) {
    if (read->kind == READ_RANGE) {
        return words + (address - read->address);
    }
    size_t index = 0;
    while (read->addresses[index] != address) {
        index++;
    }
    return words + index;
}

// A measurement may differ at each read, and still pass the same tests.
static bool concerns_dependents(const struct mirror *mirror, uint32_t index, const uint16_t *words) {
    const struct point *point = &mirror->profile->points[index];
    return point->needed_by.count > 0 &&
           (!mirror->image.known[index] ||
            (codec_has_code(point) &&
             rules_tell_apart(mirror->profile, index, image_code(&mirror->image, index),
                              codec_code(point, words))));
}

static void note_read(struct mirror *mirror, uint32_t index, const uint16_t *words, wall_time time) {
    const struct point *point = &mirror->profile->points[index];
    struct point_state *state = &mirror->points[index];
    const uint16_t *old = image_words(&mirror->image, index);
    bool same = (point->count == 1 && *old == *words) || codec_same(point, old, words);
    if (!same || !mirror->image.known[index]) {
        state->changed = concerns_dependents(mirror, index, words) ? mirror->replies : state->changed;
        state->shown = false;
        mirror->identity_changed |= point->identity && state->ever_read && !same;
    }
    if (state->standing != STANDING_PROVEN || (!mirror->image.known[index] && !state->absent)) {
        state->standing = STANDING_PROVEN;
        mirror->version++;
    }
    mirror->image.known[index] = !state->absent;
    state->read = mirror->replies;
    state->time = time;
    state->ever_read = true;
    state->strikes = 0;
}

// A longer point that a read has covered in part holds words of two moments, so no test may rely on it.
static void note_torn(struct mirror *mirror, uint32_t point) {
    struct point_state *state = &mirror->points[point];
    state->read = state->confirmed;
    state->shown = false;
    if (mirror->profile->points[point].needed_by.count > 0) {
        mirror->image.known[point] = false;
        mirror->version++;
    }
}

static void store_range(struct mirror *mirror, enum table table, unsigned start, unsigned end,
                        const uint16_t *words) {
    const struct profile *profile = mirror->profile;
    size_t first = profile_cell_from(profile, table, start);
    for (size_t at = first; cell_within(profile, at, table, end); at++) {
        const struct cell *cell = &profile->cells[at];
        mirror->seams[at].joined |= at > first;
        if (mirror->image.words[at] == words[cell->address - start]) {
            continue;
        }
        mirror->image.words[at] = words[cell->address - start];
        for (size_t i = 0; i < cell->points.count; i++) {
            if (mirror->points[cell->points.items[i]].read != mirror->replies) {
                note_torn(mirror, cell->points.items[i]);
            }
        }
    }
}

void mirror_take(struct mirror *mirror, const struct read *read, const uint16_t *words, wall_time time) {
    const struct point *points = mirror->profile->points;
    size_t count = mirror_list_points(mirror, read);
    mirror->replies++;
    for (size_t i = 0; i < count; i++) {
        note_read(mirror, mirror->list[i], words_at(read, words, points[mirror->list[i]].address), time);
    }
    if (read->kind == READ_RANGE) {
        store_range(mirror, read->table, read->address, read->address + read->count, words);
    }
    for (size_t i = 0; read->kind != READ_RANGE && i < read->count; i++) {
        store_range(mirror, read->table, read->addresses[i], read->addresses[i] + 1U, words + i);
    }

    device_begin(mirror->device);
    for (size_t i = 0; i < count; i++) {
        if (mirror->points[mirror->list[i]].changed == mirror->replies) {
            note_change(mirror, mirror->list[i], time);
        }
    }
    for (size_t i = 0; i < count; i++) {
        const struct point_list *dependents = &points[mirror->list[i]].needed_by;
        confirm(mirror, mirror->list[i]);
        for (size_t d = 0; d < dependents->count; d++) {
            confirm(mirror, dependents->items[d]);
        }
    }
    device_end(mirror->device);
}

void mirror_drop(struct mirror *mirror, uint32_t point, wall_time time) {
    bool news = !mirror_is_refused(mirror, point);
    mirror->points[point].standing = STANDING_REFUSED;
    mirror->image.known[point] = false;
    mirror->version++;
    device_begin(mirror->device);
    show_nothing(mirror, point, QUALITY_UNSUPPORTED, time);
    if (news) {
        note_change(mirror, point, time);
    }
    device_end(mirror->device);
}

void mirror_mark_stale(struct mirror *mirror, uint32_t point) {
    mirror->points[point].shown = false;
    device_begin(mirror->device);
    device_mark_stale(mirror->device, point);
    device_end(mirror->device);
}

void mirror_forget(struct mirror *mirror) {
    device_begin(mirror->device);
    for (uint32_t point = 0; point < mirror->profile->point_count; point++) {
        struct point_state *state = &mirror->points[point];
        mirror->image.known[point] = state->shown = state->owed = state->deferred = false;
        device_mark_stale(mirror->device, point);
        if (mirror->wishes[point].once) {
            mirror_owe(mirror, point);
        }
    }
    device_end(mirror->device);
    mirror->version++;
}
