#include "modgate-sim/motion.h"

#include "base/hash.h"
#include "modgate-sim/lock.h"
#include "profile/calendar.h"
#include "profile/codec.h"

#include <math.h>
#include <string.h>

// Moving thousands of values for each request would slow a master that polls flat out.
#define MOVE_INTERVAL (200 * MILLISECOND)

struct span {
    double low, high;
};

// For a measurement whose profile suggests no value.
static const struct {
    const char *unit;
    struct span span;
} usual_spans[] = {
    {"°C", {20, 23}},   {"°F", {68, 73}},      {"%", {40, 55}},      {"V", {228, 232}},
    {"A", {2, 6}},      {"W", {450, 1400}},    {"kW", {0.45, 1.4}},  {"Hz", {49.9, 50.1}},
    {"Pa", {40, 60}},   {"hPa", {1005, 1020}}, {"bar", {1.4, 1.8}},  {"ppm", {500, 900}},
    {"lx", {300, 500}}, {"L/h", {400, 700}},   {"m³/h", {0.4, 0.7}},
};

static bool span_find(const struct point *point, struct span *span) {
    *span = (struct span){point->typical_low, point->typical_high};
    bool is_measured = point->access == ACCESS_RO && point->poll == POLL_LIVE && !point->has_default;
    for (size_t i = 0; isnan(span->low) && is_measured && point->view.unit && i < LENGTH(usual_spans); i++) {
        if (strcmp(usual_spans[i].unit, point->view.unit) == 0) {
            *span = usual_spans[i].span;
        }
    }
    return !isnan(span->low);
}

// A slow wave and a ripple, at a pace and phase of the point's own.
static void point_wander(struct unit *unit, uint32_t index, struct span span, double seconds) {
    const struct point *point = &unit->profile->points[index];
    uint64_t hash = hash_number(hash_text(HASH_START, point->name), unit->id);
    double angle = seconds / (double)(30 + hash % 30) + (double)(hash >> 32 & 0xFF);
    double share = 0.5 + 0.42 * sin(angle) + 0.08 * sin(9.7 * angle);
    double number = span.low + share * (span.high - span.low);
    if (!codec_has_code(point)) {
        number = round(number * 1000) / 1000;
    }
    unit_put_number(unit, index,
                    point_convert(point, number, point->view.unit, rules_view(&unit->image, index).unit));
}

static void counter_grow(struct unit *unit, uint32_t index, double seconds) {
    const struct point *point = &unit->profile->points[index];
    struct view view = rules_view(&unit->image, index);
    double step = codec_limits(point, &view).step;
    unit_put_number(unit, index, unit->states[index].base + floor(seconds / 60) * (isnan(step) ? 1 : step));
}

static void point_move(struct unit *unit, uint32_t index, struct instant now) {
    const struct point *point = &unit->profile->points[index];
    const struct point_state *state = &unit->states[index];
    double seconds = (double)(now.mono - unit->started_at) / (double)SECOND;
    struct span span;
    if (point->format == FORMAT_CLOCK) {
        calendar_put(point, (int64_t)floor(calendar_local_seconds(now.wall) + state->base),
                     image_words(&unit->image, index));
    } else if (state->pinned || point->follows != NO_POINT) {
        return;
    } else if (point->counter) {
        counter_grow(unit, index, seconds);
    } else if (span_find(point, &span)) {
        point_wander(unit, index, span, seconds);
    }
}

static void point_follow(struct unit *unit, uint32_t index) {
    const struct point *point = &unit->profile->points[index],
                       *leader = &unit->profile->points[point->follows];
    if (codec_has_code(point) && codec_has_code(leader)) {
        codec_put_code(point, image_code(&unit->image, point->follows), image_words(&unit->image, index));
    } else if (point->count == leader->count) {
        point_copy(point, image_words(&unit->image, point->follows), image_words(&unit->image, index));
    }
}

// Returns when the next is due.
static mono_time waiting_writes_show(struct unit *unit, struct instant now) {
    mono_time next = NEVER;
    for (uint32_t i = 0; i < unit->profile->point_count; i++) {
        mono_time *due_at = &unit->states[i].due_at;
        if (*due_at > now.mono) {
            next = time_min(next, *due_at);
        } else if (*due_at) {
            *due_at = 0;
            unit_store(unit, i, unit->waiting + unit->profile->points[i].cell, now);
        }
    }
    return next;
}

void motion_advance(struct unit *unit, struct instant now) {
    if (now.mono < unit->moves_at) {
        return;
    }
    const struct profile *profile = unit->profile;
    unit->moves_at = time_min(waiting_writes_show(unit, now), now.mono + MOVE_INTERVAL);
    lock_show(unit, now.mono);
    for (uint32_t i = 0; i < profile->point_count; i++) {
        unit->image.known[i] = !rules_absent(&unit->image, i);
        if (unit->image.known[i]) {
            point_move(unit, i, now);
        }
    }
    for (uint32_t i = 0; i < profile->point_count; i++) {
        if (profile->points[i].follows != NO_POINT && unit->image.known[i]) {
            point_follow(unit, i);
        }
    }
}
