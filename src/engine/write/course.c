#include "engine/write/course.h"

#include "profile/codec.h"

#include <stdlib.h>
#include <string.h>

// Trying the steps in turn nearly always finds an order; this bounds the search when there is none.
enum {
    SEARCH_LIMIT = 20000
};

struct search {
    struct job *job;
    const struct image *start;
    struct image state;
    unsigned tries;
    size_t fewest_left; // when the refusal in the job was met
};

static const struct point *point_of(const struct job *job, const struct step *step) {
    return &job->device->profile->points[step->item->point];
}

static bool refuse(struct job *job, uint32_t point, const struct refusal *refusal) {
    static const enum outcome outcomes[] = {[REFUSAL_INVALID] = OUTCOME_INVALID_VALUE,
                                            [REFUSAL_LOCKED] = OUTCOME_LOCKED,
                                            [REFUSAL_WRONG_STATE] = OUTCOME_WRONG_STATE};
    return job_fail(job, outcomes[refusal->kind], point, "%s: %s", job->device->profile->points[point].name,
                    refusal->why.text);
}

static bool share_registers(const struct point *a, const struct point *b) {
    return a->cell < b->cell + b->count && b->cell < a->cell + a->count;
}

static bool share_bits(const struct point *a, const struct point *b) {
    bool apart = a->bit_count && b->bit_count && a->cell == b->cell && a->count == b->count &&
                 (a->first_bit >= b->first_bit + b->bit_count || b->first_bit >= a->first_bit + a->bit_count);
    return share_registers(a, b) && !apart;
}

// Another point in the same registers must not be given what it could not be given itself.
static bool sharers_allow(const struct image *state, uint32_t index, const uint16_t *words,
                          struct refusal *refusal) {
    const struct point *point = &state->profile->points[index];
    for (size_t i = 0; i < point->write_needs.count; i++) {
        uint32_t other = point->write_needs.items[i];
        const struct point *sharer = &state->profile->points[other];
        if (sharer->access != ACCESS_RW || !state->known[other] || !share_bits(point, sharer)) {
            continue;
        }
        uint16_t result[POINT_REGISTER_LIMIT];
        for (uint32_t cell = sharer->cell; cell < sharer->cell + sharer->count; cell++) {
            bool written = cell >= point->cell && cell < point->cell + point->count;
            result[cell - sharer->cell] = written ? words[cell - point->cell] : state->words[cell];
        }
        if (!codec_same(sharer, result, image_words(state, other)) &&
            !rules_allow(state, other, result, refusal)) {
            return error_prefix(&refusal->why, "this would change %s too", sharer->name);
        }
    }
    return true;
}

static bool state_allows(const struct image *state, struct step *step, struct refusal *refusal) {
    uint32_t index = step->item->point;
    const struct point *point = &state->profile->points[index];
    if (point->bit_count) {
        int64_t code = codec_code(point, step->words);
        memcpy(step->words, image_words(state, index), point->count * sizeof(*step->words));
        codec_put_code(point, code, step->words);
    }
    return rules_allow(state, index, step->words, refusal) &&
           sharers_allow(state, index, step->words, refusal);
}

static bool means_the_same(const struct view *a, const struct view *b) {
    return strcmp(a->unit ? a->unit : "", b->unit ? b->unit : "") == 0 &&
           a->scale.digits == b->scale.digits && a->scale.decimals == b->scale.decimals &&
           a->offset.digits == b->offset.digits && a->offset.decimals == b->offset.decimals;
}

bool course_check(struct job *job, const struct image *state, struct step *step) {
    struct view view = rules_view(state, step->item->point);
    if (!means_the_same(&view, &step->view)) {
        return job_fail(
            job, OUTCOME_WRONG_STATE, step->item->point,
            "%s: its unit or scale has just changed on the device; check the value, and try again",
            point_of(job, step)->name);
    }
    struct refusal refusal;
    return state_allows(state, step, &refusal) || refuse(job, step->item->point, &refusal);
}

// With all its digits, also those that are not shown.
static bool decode_exactly(const struct point *point, struct view view, struct job_item *item) {
    uint8_t decimals =
        view.scale.decimals > view.offset.decimals ? view.scale.decimals : view.offset.decimals;
    view.decimals = codec_has_code(point) ? decimals : 0;
    return codec_decode(point, &view, item->words, &item->value);
}

static bool encode(const struct image *state, struct step *step, wall_time now, struct refusal *refusal) {
    struct job_item *item = step->item;
    const struct point *point = &state->profile->points[item->point];
    step->view = rules_view(state, item->point);
    refusal->kind = REFUSAL_INVALID;
    if (item->words && point->is_trigger) {
        value_set_boolean(&item->value, codec_code(point, item->words) == point->sends);
    } else if (item->words && !decode_exactly(point, step->view, item)) {
        return error_set(&refusal->why, "the registers hold no valid value");
    }
    memcpy(step->words, image_words(state, item->point), point->count * sizeof(*step->words));
    return codec_encode(point, &step->view, &item->value, now, step->words, &refusal->why);
}

static void apply(struct image *state, const struct step *step) {
    if (state->profile->points[step->item->point].access != ACCESS_COMMAND) {
        rules_apply(state, step->item->point, step->words);
    }
}

// A value's limits may depend on another value of the job, so each is encoded for the state at the end.
static bool encode_all(struct job *job, const struct image *state, struct image *end, wall_time now,
                       struct step *steps) {
    struct refusal refusal;
    for (int pass = 0; pass < 2; pass++) {
        for (size_t i = 0; i < job->item_count; i++) {
            if (encode(end, &steps[i], now, &refusal)) {
                apply(end, &steps[i]);
            }
        }
    }
    for (size_t i = 0; i < job->item_count; i++) {
        uint32_t point = steps[i].item->point;
        struct view before = rules_view(state, point), after = rules_view(end, point);
        if (!means_the_same(&before, &after)) {
            return job_fail(
                job, OUTCOME_INVALID_VALUE, point,
                "%s: another of these values changes its unit or scale; write that one first, alone",
                point_of(job, &steps[i])->name);
        }
        if (!encode(end, &steps[i], now, &refusal) ||
            !rules_constraints_allow(end, point, steps[i].words, &refusal)) {
            return refuse(job, point, &refusal);
        }
    }
    return true;
}

static bool are_distinct(struct job *job, const struct step *steps) {
    for (size_t i = 0; i < job->item_count; i++) {
        for (size_t j = 0; j < i; j++) {
            const struct point *a = point_of(job, &steps[j]), *b = point_of(job, &steps[i]);
            if (share_bits(a, b) || (a->changes && b->changes)) {
                return job_fail(job, OUTCOME_INVALID_VALUE, steps[i].item->point,
                                "%s and %s %s; write them one at a time", a->name, b->name,
                                share_bits(a, b) ? "are the same registers" : "can each cut the link");
            }
        }
    }
    return true;
}

// Settings come first, then commands, which may save them, and last what may cut the link.
static int64_t group_of(const struct job *job, const struct step *step) {
    const struct point *point = point_of(job, step);
    int64_t stage = point->changes ? 2 : point->access == ACCESS_COMMAND;
    return stage << 32 | point->rule_set;
}

static int by_group(const void *a, const void *b, void *job) {
    const struct step *first = a, *second = b;
    int64_t order = group_of(job, first) - group_of(job, second);
    order = order ? order : first->item - second->item;
    return (order > 0) - (order < 0);
}

static void swap(struct step *a, struct step *b) {
    struct step held = *a;
    *a = *b;
    *b = held;
}

static bool is_needed(const struct image *state, const struct step *step) {
    const struct point *point = &state->profile->points[step->item->point];
    // A clock that shows the right minute may still be most of a minute off.
    bool sets_clock = point->format == FORMAT_CLOCK && strcmp(step->item->value.text, "now") == 0;
    return point->access == ACCESS_COMMAND || point->is_volatile || sets_clock ||
           !codec_same(point, step->words, image_words(state, step->item->point));
}

static bool may_come_next(struct search *search, struct step *step, size_t left) {
    struct refusal refusal;
    // That an earlier step drags the point to its value is only foreseen, so it is still written and read
    // back.
    step->needed = is_needed(search->start, step) || is_needed(&search->state, step);
    if (!step->needed || state_allows(&search->state, step, &refusal)) {
        return true;
    }
    if (left < search->fewest_left) {
        search->fewest_left = left;
        refuse(search->job, step->item->point, &refusal);
    }
    return false;
}

// A depth-first search, with its own stack since a job may hold hundreds of steps.
static bool order_group(struct search *search, struct step *steps, size_t count) {
    size_t *choice = memory_alloc(count + 1, sizeof(*choice));
    size_t size = search->state.profile->cell_count * sizeof(*search->state.words);
    uint16_t *start = memory_copy(search->state.words, 1, size);
    size_t depth = 0;
    search->fewest_left = SIZE_MAX;
    for (search->tries = 0; depth < count && search->tries < SEARCH_LIMIT + count * count; search->tries++) {
        if (choice[depth] == count && depth == 0) {
            break;
        }
        if (choice[depth] == count) {
            depth--;
            swap(&steps[depth], &steps[choice[depth]++]);
            memcpy(search->state.words, start, size);
            for (size_t i = 0; i < depth; i++) {
                apply(&search->state, &steps[i]);
            }
        } else if (may_come_next(search, &steps[choice[depth]], count - depth)) {
            swap(&steps[depth], &steps[choice[depth]]);
            apply(&search->state, &steps[depth]);
            depth++;
            choice[depth] = depth;
        } else {
            choice[depth]++;
        }
    }
    free(start);
    free(choice);
    return depth == count;
}

static bool order_all(struct job *job, const struct image *state, struct step *steps) {
    struct search search = {.job = job, .start = state};
    image_init_copy(&search.state, state);
    qsort_r(steps, job->item_count, sizeof(*steps), by_group, job);
    bool found = true;
    for (size_t start = 0, end = 0; start < job->item_count && found; start = end) {
        while (end < job->item_count && group_of(job, &steps[end]) == group_of(job, &steps[start])) {
            end++;
        }
        found = order_group(&search, steps + start, end - start);
    }
    if (found) {
        job_fail(job, OUTCOME_OK, NO_POINT, "%s", "");
    }
    image_release(&search.state);
    return found;
}

bool course_plan(struct job *job, const struct image *state, wall_time now, struct step *steps) {
    for (size_t i = 0; i < job->item_count; i++) {
        steps[i].item = &job->items[i];
    }
    struct image end;
    image_init_copy(&end, state);
    bool legal = are_distinct(job, steps) && encode_all(job, state, &end, now, steps);
    image_release(&end);
    return legal && order_all(job, state, steps);
}
