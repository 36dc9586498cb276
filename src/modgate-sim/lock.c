#include "modgate-sim/lock.h"

#include "profile/codec.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool part_refuse(const struct unlock *unlock, const char *problem, struct error *error) {
    error_set(error, "%s; give", problem);
    for (size_t i = 0; i < unlock->part_count; i++) {
        error_set(error, "%s unlock.%s=DIGITS", error->text, unlock->parts[i]);
    }
    return false;
}

bool lock_set_part(struct unit *unit, const char *part, const char *digits, struct error *error) {
    const struct unlock *unlock = unit->profile->unlock;
    if (!unlock) {
        return error_set(error, "this profile has no unlock sequence");
    }
    size_t index = 0;
    while (index < unlock->part_count && strcmp(unlock->parts[index], part) != 0) {
        index++;
    }
    if (index == unlock->part_count) {
        return part_refuse(unlock, "the code has no such part", error);
    }
    long greatest = unlock->type == TYPE_BCD16 ? 9999 : UINT16_MAX, number = strtol(digits, NULL, 10);
    if (!*digits || digits[strspn(digits, "0123456789")] || number > greatest) {
        return error_set(error, "give digits, from 0 to %ld", greatest);
    }
    struct point shape = {.table = TABLE_HOLDING, .type = unlock->type, .count = 1};
    codec_put_code(&shape, number, &unit->lock.code[index]);
    unit->lock.given |= 1U << index;
    return true;
}

bool lock_check_code(const struct unit *unit, struct error *error) {
    const struct unlock *unlock = unit->profile->unlock;
    return !unit->lock.given || unit->lock.given == (1U << unlock->part_count) - 1 ||
           part_refuse(unlock, "the unlock code is incomplete", error);
}

bool lock_is_open(const struct unit *unit, mono_time now) {
    return !unit->lock.given || now < unit->lock.open_until;
}

bool lock_has_shut_port(const struct unit *unit) {
    const struct unlock *unlock = unit->profile->unlock;
    return unlock && unlock->max_attempts && unit->lock.wrong_codes >= unlock->max_attempts;
}

// A code that passes the test, or fails it: a label if one will do.
static int64_t code_for(const struct point *point, const struct matcher *matcher, bool passes) {
    for (size_t i = 0; i < point->label_count; i++) {
        if (matcher_accepts(matcher, point->labels[i].code) == passes) {
            return point->labels[i].code;
        }
    }
    if (matcher_accepts(matcher, 0) == passes || matcher->count == 0) {
        return 0;
    }
    const struct code_range *range = &matcher->ranges[0];
    if (passes == matcher->negated) {
        return range->high < INT64_MAX ? range->high + 1 : -1;
    }
    return range->low > INT64_MIN ? range->low : range->high;
}

static void time_left_show(struct unit *unit, mono_time now) {
    const struct unlock *unlock = unit->profile->unlock;
    const struct point *point = &unit->profile->points[unlock->time_left];
    if (!unit->lock.given && point->label_count) {
        codec_put_code(point, point->labels[0].code, image_words(&unit->image, unlock->time_left));
        return;
    }
    duration left = unit->lock.given ? time_max(unit->lock.open_until - now, 0) : unlock->lasts;
    unit_put_number(unit, unlock->time_left, ceil((double)left / (double)SECOND));
}

void lock_show(struct unit *unit, mono_time now) {
    const struct unlock *unlock = unit->profile->unlock;
    if (!unlock) {
        return;
    }
    for (size_t i = 0; i < unlock->open_when.count; i++) {
        const struct test *test = &unlock->open_when.tests[i];
        const struct point *point = &unit->profile->points[test->point];
        codec_put_code(point, code_for(point, &test->matcher, lock_is_open(unit, now)),
                       image_words(&unit->image, test->point));
    }
    if (unlock->time_left != NO_POINT) {
        time_left_show(unit, now);
    }
}

bool lock_is_addressed(const struct unit *unit, const struct query *query) {
    const struct unlock *unlock = unit->profile->unlock;
    return unlock && query->function == FUNCTION_WRITE_REGISTERS && query->address == unlock->address;
}

uint8_t lock_try(struct unit *unit, const struct query *query, mono_time now) {
    const struct unlock *unlock = unit->profile->unlock;
    if (query->count != unlock->part_count) {
        return unit_refuse(unit, EXCEPTION_ILLEGAL_VALUE, "the unlock code has %zu registers",
                           unlock->part_count);
    }
    unit->moves_at = 0;
    if (!unit->lock.given || memcmp(query->words, unit->lock.code, query->count * sizeof(uint16_t)) == 0) {
        unit->lock.open_until = unlock->lasts ? now + unlock->lasts : NEVER;
        unit_log(unit, "unlocked");
        return 0;
    }
    unit->lock.wrong_codes++;
    unit_log(unit, "wrong unlock code, number %u%s", unit->lock.wrong_codes,
             lock_has_shut_port(unit) ? "; the unit is silent until the simulator restarts" : "");
    return 0;
}
