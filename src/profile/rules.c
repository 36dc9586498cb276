#include "profile/rules.h"

#include "profile/codec.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

void image_init(struct image *image, const struct profile *profile) {
    image->profile = profile;
    image->words = memory_alloc(profile->cell_count, sizeof(*image->words));
    image->known = memory_alloc(profile->point_count, sizeof(*image->known));
}

void image_init_copy(struct image *image, const struct image *original) {
    image->profile = original->profile;
    image->words = memory_copy(original->words, original->profile->cell_count, sizeof(*image->words));
    image->known = memory_copy(original->known, original->profile->point_count, sizeof(*image->known));
}

void image_release(struct image *image) {
    free(image->words);
    free(image->known);
    *image = (struct image){0};
}

int64_t image_code(const struct image *image, uint32_t point) {
    return codec_code(&image->profile->points[point], image_words(image, point));
}

bool image_decode(const struct image *image, uint32_t point, struct value *value) {
    struct view view = rules_view(image, point);
    return codec_decode(&image->profile->points[point], &view, image_words(image, point), value);
}

bool rules_hold(const struct image *image, const struct condition *condition) {
    for (size_t i = 0; i < condition->count; i++) {
        const struct test *test = &condition->tests[i];
        if (!image->known[test->point] || !matcher_accepts(&test->matcher, image_code(image, test->point))) {
            return false;
        }
    }
    return true;
}

static bool case_applies(const struct image *image, const struct point_case *rule) {
    return rules_hold(image, &rule->when) && (rule->unless.count == 0 || !rules_hold(image, &rule->unless));
}

static bool code_is_listed(const struct point *point, int64_t code) {
    for (size_t i = 0; i < point->label_count; i++) {
        if (point->labels[i].code == code) {
            return true;
        }
    }
    return !point->is_enum;
}

// A selector that is unknown, or that names a model which the profile does not list, rules nothing out.
static bool test_rules_out(const struct image *image, const struct test *test) {
    if (!image->known[test->point]) {
        return false;
    }
    int64_t code = image_code(image, test->point);
    return code_is_listed(&image->profile->points[test->point], code) &&
           !matcher_accepts(&test->matcher, code);
}

static bool condition_tests(const struct condition *condition, uint32_t point) {
    for (size_t i = 0; i < condition->count; i++) {
        if (condition->tests[i].point == point) {
            return true;
        }
    }
    return false;
}

// Leaves out the rules that test the point `ignored`.
static bool is_absent(const struct image *image, uint32_t index, uint32_t ignored) {
    const struct point *point = &image->profile->points[index];
    for (size_t i = 0; i < point->present.count; i++) {
        const struct test *test = &point->present.tests[i];
        if (test->point != ignored && (test_rules_out(image, test) ||
                                       (test->point != index && is_absent(image, test->point, NO_POINT)))) {
            return true;
        }
    }
    for (size_t i = 0; i < point->case_count; i++) {
        const struct point_case *rule = &point->cases[i];
        if (rule->absent && case_applies(image, rule) && !condition_tests(&rule->when, ignored) &&
            !condition_tests(&rule->unless, ignored)) {
            return true;
        }
    }
    return false;
}

bool rules_absent(const struct image *image, uint32_t point) {
    return is_absent(image, point, NO_POINT);
}

bool rules_absent_by_others(const struct image *image, uint32_t point) {
    return is_absent(image, point, point);
}

bool rules_faulty(const struct image *image, uint32_t index) {
    const struct point *point = &image->profile->points[index];
    for (size_t i = 0; i < point->case_count; i++) {
        if (point->cases[i].faulty && case_applies(image, &point->cases[i])) {
            return true;
        }
    }
    return false;
}

static void view_override(struct view *view, const struct view *other, unsigned parts) {
    view->unit = parts & VIEW_UNIT ? other->unit : view->unit;
    view->offset = parts & VIEW_OFFSET ? other->offset : view->offset;
    view->min = parts & VIEW_MIN ? other->min : view->min;
    view->max = parts & VIEW_MAX ? other->max : view->max;
    view->step = parts & VIEW_STEP ? other->step : view->step;
    view->summer_time = parts & VIEW_SUMMER_TIME ? other->summer_time : view->summer_time;
    if (parts & VIEW_SCALE) {
        view->scale = other->scale;
        view->decimals = other->decimals;
    }
    if (parts & VIEW_FAULTS) {
        view->faults = other->faults;
        view->fault_count = other->fault_count;
    }
}

struct view rules_view(const struct image *image, uint32_t index) {
    const struct point *point = &image->profile->points[index];
    struct view view = point->view;
    for (size_t i = 0; i < point->case_count; i++) {
        const struct point_case *rule = &point->cases[i];
        if (rule->parts && case_applies(image, rule)) {
            view_override(&view, &rule->view, rule->parts);
        }
    }
    return view;
}

static bool condition_tells_apart(const struct condition *condition, uint32_t point, int64_t a, int64_t b) {
    for (size_t i = 0; i < condition->count; i++) {
        const struct test *test = &condition->tests[i];
        if (test->point == point &&
            matcher_accepts(&test->matcher, a) != matcher_accepts(&test->matcher, b)) {
            return true;
        }
    }
    return false;
}

static bool point_tells_apart(const struct point *tester, uint32_t point, int64_t a, int64_t b) {
    bool apart = condition_tells_apart(&tester->present, point, a, b);
    for (size_t i = 0; i < tester->case_count && !apart; i++) {
        apart = condition_tells_apart(&tester->cases[i].when, point, a, b) ||
                condition_tells_apart(&tester->cases[i].unless, point, a, b);
    }
    return apart;
}

bool rules_tell_apart(const struct profile *profile, uint32_t index, int64_t a, int64_t b) {
    const struct point *point = &profile->points[index];
    // Its own rules count, as others are absent when it is.
    bool apart =
        code_is_listed(point, a) != code_is_listed(point, b) || point_tells_apart(point, index, a, b);
    for (size_t i = 0; i < point->needed_by.count && !apart; i++) {
        apart = point_tells_apart(&profile->points[point->needed_by.items[i]], index, a, b);
    }
    return apart;
}

bool rules_ever_writable(const struct point *point, int64_t code) {
    for (size_t i = 0; i < point->case_count; i++) {
        const struct point_case *rule = &point->cases[i];
        if (rule->refusal && !rule->when.count && !rule->unless.count &&
            matcher_accepts(&rule->writing, code)) {
            return false;
        }
    }
    return true;
}

bool rules_cases_allow(const struct image *image, uint32_t index, const uint16_t *words,
                       struct refusal *refusal) {
    const struct point *point = &image->profile->points[index];
    uint8_t invalid = image->profile->protocol.invalid_value_exception;
    for (size_t i = 0; i < point->case_count; i++) {
        const struct point_case *rule = &point->cases[i];
        if (rule->refusal && case_applies(image, rule) &&
            (!codec_has_code(point) || matcher_accepts(&rule->writing, codec_code(point, words)))) {
            refusal->kind = rule->refusal;
            refusal->exception =
                rule->exception || rule->refusal == REFUSAL_LOCKED ? rule->exception : invalid;
            return error_set(&refusal->why, "%s", rule->reason);
        }
    }
    return true;
}

// False for what takes no part in an order: an unknown or invalid value, or a special code such as "off".
static bool comparable(const struct image *image, uint32_t index, const uint16_t *words,
                       struct value *value) {
    const struct point *point = &image->profile->points[index];
    struct view view = rules_view(image, index);
    return codec_decode(point, &view, words, value) && !isnan(value->number) &&
           (value->kind != VALUE_LABEL || point->is_enum);
}

static ptrdiff_t place_in(const struct constraint *constraint, uint32_t point) {
    ptrdiff_t place = 0;
    while (constraint->order.items[place] != point) {
        place++;
    }
    return place;
}

static bool far_enough(const struct constraint *constraint, double distance) {
    const double rounding = 1e-9;
    return constraint->strict ? distance > constraint->gap + rounding
                              : distance >= constraint->gap - rounding;
}

static bool explain_order(const struct image *image, const struct constraint *constraint, uint32_t neighbour,
                          const struct value *limit, int side, struct error *why) {
    const char *unit = rules_view(image, neighbour).unit;
    const char *direction = side < 0 ? "above" : "below";
    if (limit->kind == VALUE_TEXT) {
        direction = side < 0 ? "after" : "before";
    }
    char distance[48] = "";
    if (constraint->gap > 0) {
        text_print(distance, sizeof(distance), "%s %g ", constraint->strict ? "more than" : "at least",
                   constraint->gap);
    } else if (!constraint->strict) {
        text_print(distance, sizeof(distance), "at or ");
    }
    return error_set(why, "it must be %s%s %s, which is %s%s%s", distance, direction,
                     image->profile->points[neighbour].name, limit->text, unit ? " " : "", unit ? unit : "");
}

// Checks against the nearest point on one side, -1 or 1, that will not give way.
static bool side_allows(const struct image *image, const struct constraint *constraint, uint32_t point,
                        double number, int side, struct error *why) {
    ptrdiff_t count = (ptrdiff_t)constraint->order.count;
    for (ptrdiff_t at = place_in(constraint, point) + side; at >= 0 && at < count; at += side) {
        uint32_t neighbour = constraint->order.items[at];
        struct value limit;
        if (neighbour != constraint->drags && image->known[neighbour] &&
            comparable(image, neighbour, image_words(image, neighbour), &limit)) {
            return far_enough(constraint, side * (limit.number - number)) ||
                   explain_order(image, constraint, neighbour, &limit, side, why);
        }
    }
    return true;
}

bool rules_constraints_allow(const struct image *image, uint32_t index, const uint16_t *words,
                             struct refusal *refusal) {
    const struct point_list *constraints = &image->profile->points[index].constraints;
    struct value value;
    if (constraints->count == 0 || !comparable(image, index, words, &value)) {
        return true;
    }
    for (size_t i = 0; i < constraints->count; i++) {
        const struct constraint *constraint = &image->profile->constraints[constraints->items[i]];
        if (rules_hold(image, &constraint->when) &&
            !(side_allows(image, constraint, index, value.number, -1, &refusal->why) &&
              side_allows(image, constraint, index, value.number, 1, &refusal->why))) {
            refusal->kind = REFUSAL_INVALID;
            refusal->exception = image->profile->protocol.invalid_value_exception;
            return false;
        }
    }
    return true;
}

bool rules_allow(const struct image *image, uint32_t index, const uint16_t *words, struct refusal *refusal) {
    struct view view = rules_view(image, index);
    if (!codec_check(&image->profile->points[index], &view, words, &refusal->why)) {
        refusal->kind = REFUSAL_INVALID;
        refusal->exception = image->profile->protocol.invalid_value_exception;
        return false;
    }
    return rules_cases_allow(image, index, words, refusal) &&
           rules_constraints_allow(image, index, words, refusal);
}

static void drag(struct image *image, const struct constraint *constraint, uint32_t pusher) {
    uint32_t dragged = constraint->drags;
    int side = place_in(constraint, dragged) > place_in(constraint, pusher) ? 1 : -1;
    struct value limit, value;
    if (image->known[dragged] && comparable(image, pusher, image_words(image, pusher), &limit) &&
        comparable(image, dragged, image_words(image, dragged), &value) &&
        !far_enough(constraint, side * (value.number - limit.number))) {
        struct view view = rules_view(image, dragged);
        struct error ignored;
        if (constraint->gap > 0) {
            value_set_number(&limit, limit.number + side * constraint->gap);
        }
        codec_encode(&image->profile->points[dragged], &view, &limit, 0, image_words(image, dragged),
                     &ignored);
    }
}

void rules_apply(struct image *image, uint32_t index, const uint16_t *words) {
    const struct point *point = &image->profile->points[index];
    if (point->bit_count) {
        codec_put_code(point, codec_code(point, words), image_words(image, index));
    } else {
        memmove(image_words(image, index), words, point->count * sizeof(*words));
    }
    for (size_t i = 0; i < point->constraints.count; i++) {
        const struct constraint *constraint = &image->profile->constraints[point->constraints.items[i]];
        if (constraint->drags != NO_POINT && constraint->drags != index &&
            rules_hold(image, &constraint->when)) {
            drag(image, constraint, index);
        }
    }
}
