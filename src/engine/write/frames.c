#include "engine/write/frames.h"

#include "profile/calendar.h"
#include "profile/codec.h"

#include <string.h>

bool frames_are_stepwise(const struct profile *profile, const struct point *point) {
    return (point->format == FORMAT_CLOCK || point->format == FORMAT_DATE) &&
           (!profile->protocol.functions[FUNCTION_WRITE_REGISTERS] ||
            profile->protocol.max_write < point->count);
}

static uint8_t function_for(const struct protocol *protocol, enum table table, size_t count) {
    uint8_t single = table == TABLE_COIL ? FUNCTION_WRITE_COIL : FUNCTION_WRITE_REGISTER;
    uint8_t multiple = table == TABLE_COIL ? FUNCTION_WRITE_COILS : FUNCTION_WRITE_REGISTERS;
    return count == 1 && protocol->functions[single] ? single : multiple;
}

static size_t finest_field(const struct point *point) {
    size_t finest = 0;
    for (size_t i = 0; i < point->count; i++) {
        finest = point->fields[i] <= FIELD_SECOND && point->fields[i] > point->fields[finest] ? i : finest;
    }
    return finest;
}

// If no other field differs, the finest is written, which starts a clock's minute anew.
static void next_field(const struct image *state, const struct step *step, struct request *request) {
    const struct point *point = &state->profile->points[step->item->point];
    const uint16_t *held = image_words(state, step->item->point);
    struct view view = rules_view(state, step->item->point);
    size_t index = finest_field(point);
    uint16_t word = step->words[index], target[POINT_REGISTER_LIMIT];
    memcpy(target, step->words, point->count * sizeof(*target));
    // Seconds would differ again after each step, so they come last.
    target[index] = calendar_has_seconds(point) ? held[index] : word;
    calendar_next_step(point, &view, held, target, &index, &word);
    request_write(request, function_for(&state->profile->protocol, point->table, 1),
                  (uint16_t)(point->address + index), &word, 1);
}

size_t frames_next(const struct image *state, const struct step *step, size_t sent, struct request *request) {
    const struct protocol *protocol = &state->profile->protocol;
    const struct point *point = &state->profile->points[step->item->point];
    if (frames_are_stepwise(state->profile, point)) {
        next_field(state, step, request);
        return point->count;
    }
    size_t limit = protocol->functions[FUNCTION_WRITE_REGISTERS] ? protocol->max_write : 1;
    size_t count = point->count - sent < limit ? point->count - sent : limit;
    request_write(request, function_for(protocol, point->table, count), (uint16_t)(point->address + sent),
                  step->words + sent, (uint16_t)count);
    return count;
}

bool frames_arrived(const struct image *state, const struct step *step, duration age) {
    const struct point *point = &state->profile->points[step->item->point];
    const uint16_t *held = image_words(state, step->item->point);
    if (codec_same(point, held, step->words)) {
        return true;
    }
    struct value now, written;
    // Between two steps, a clock that is a minute ahead has not run on: its minute is still to be written.
    if (point->format != FORMAT_CLOCK ||
        (frames_are_stepwise(state->profile, point) && !calendar_has_seconds(point)) ||
        !calendar_decode(point, held, &now) || !calendar_decode(point, step->words, &written)) {
        return false;
    }
    double tick = calendar_has_seconds(point) ? 2 : 60;
    return now.number >= written.number && now.number <= written.number + (double)age / SECOND + tick;
}
