#include "profile/calendar.h"

#include "profile/codec/bits.h"
#include "profile/codec/date.h"

#include <math.h>
#include <string.h>

static const struct {
    unsigned low, high;
} field_ranges[] = {
    [FIELD_YEAR] = {1900, 9999},      [FIELD_YEAR2] = {0, 99},  [FIELD_MONTH] = {1, 12},
    [FIELD_MONTH0] = {0, 11},         [FIELD_DAY] = {1, 31},    [FIELD_HOUR] = {0, 23},
    [FIELD_MINUTE] = {0, 59},         [FIELD_SECOND] = {0, 59}, [FIELD_WEEKDAY_MONDAY0] = {0, 6},
    [FIELD_WEEKDAY_SUNDAY0] = {0, 6},
};

// The point's `count` if it has no such field.
static size_t field_find(const struct point *point, enum calendar_field field) {
    size_t index = 0;
    while (index < point->count && point->fields[index] != field) {
        index++;
    }
    return index;
}

static bool field_exists(const struct point *point, enum calendar_field field) {
    return field_find(point, field) < point->count;
}

static int field_get(const struct point *point, const uint16_t *words, enum calendar_field field,
                     int absent) {
    size_t index = field_find(point, field);
    return index < point->count ? bits_order_word(point, words[index]) : absent;
}

static bool field_fits(const struct point *point, const uint16_t *words, size_t index) {
    unsigned number = bits_order_word(point, words[index]);
    return number >= field_ranges[point->fields[index]].low &&
           number <= field_ranges[point->fields[index]].high;
}

static struct date date_get(const struct point *point, const uint16_t *words) {
    return (struct date){
        .year = field_get(point, words, FIELD_YEAR, 2000 + field_get(point, words, FIELD_YEAR2, 0)),
        .month = field_get(point, words, FIELD_MONTH, 1 + field_get(point, words, FIELD_MONTH0, 0)),
        .day = field_get(point, words, FIELD_DAY, 1),
        .hour = field_get(point, words, FIELD_HOUR, 0),
        .minute = field_get(point, words, FIELD_MINUTE, 0),
        .second = field_get(point, words, FIELD_SECOND, 0),
    };
}

void calendar_put(const struct point *point, int64_t seconds, uint16_t *words) {
    struct date date = date_from_seconds(seconds);
    const int fields[] = {
        [FIELD_YEAR] = date.year,
        [FIELD_YEAR2] = date.year % 100,
        [FIELD_MONTH] = date.month,
        [FIELD_MONTH0] = date.month - 1,
        [FIELD_DAY] = date.day,
        [FIELD_HOUR] = date.hour,
        [FIELD_MINUTE] = date.minute,
        [FIELD_SECOND] = date.second,
        [FIELD_WEEKDAY_MONDAY0] = (date_weekday(&date) + 6) % 7,
        [FIELD_WEEKDAY_SUNDAY0] = date_weekday(&date),
    };
    for (size_t i = 0; i < point->count; i++) {
        words[i] = bits_order_word(point, (uint16_t)fields[point->fields[i]]);
    }
}

bool calendar_has_seconds(const struct point *point) {
    return point->fields && field_exists(point, FIELD_SECOND);
}

double calendar_local_seconds(wall_time now) {
    struct tm local = {0};
    localtime_r(&(time_t){(time_t)(now / SECOND)}, &local);
    return (double)now / (double)SECOND + (double)local.tm_gmtoff;
}

bool calendar_decode(const struct point *point, const uint16_t *words, struct value *value) {
    struct date date = date_get(point, words);
    if (!date_exists(&date) || date.year < (int)field_ranges[FIELD_YEAR].low ||
        field_get(point, words, FIELD_YEAR2, 0) > 99) {
        return false;
    }
    char text[TIME_TEXT_SIZE];
    text_print(text, sizeof(text), "%04d-%02d-%02dT%02d:%02d:%02d", date.year, date.month, date.day,
               date.hour, date.minute, date.second);
    if (point->format == FORMAT_DATE) {
        text[strlen("2026-01-31")] = '\0';
    }
    value_set_text(value, text);
    value->number = (double)date_to_seconds(&date);
    return true;
}

struct limits calendar_limits(const struct point *point, const struct view *view) {
    bool is_short = field_exists(point, FIELD_YEAR2);
    return (struct limits){fmax(view->min, is_short ? 2000 : field_ranges[FIELD_YEAR].low),
                           fmin(view->max, is_short ? 2099 : field_ranges[FIELD_YEAR].high), 1};
}

static bool date_check(const struct point *point, const struct view *view, const struct date *date,
                       struct error *error) {
    struct limits years = calendar_limits(point, view);
    if (date->year < years.min || date->year > years.max) {
        return error_set(error, "the year %d is out of range; give one from %.0f to %.0f", date->year,
                         years.min, years.max);
    }
    if (!date_exists(&(struct date){.year = date->year, .month = date->month, .day = date->day})) {
        return error_set(error, "%04d-%02d-%02d is not in the calendar; give a day that exists", date->year,
                         date->month, date->day);
    }
    if (!date_exists(date)) {
        return error_set(error, "%02d:%02d:%02d is no time of day; give one from 00:00:00 to 23:59:59",
                         date->hour, date->minute, date->second);
    }
    if (view->summer_time && date_is_skipped_by_summer_time(date)) {
        return error_set(error,
                         "summer time skips 02:%02d on %04d-03-%02d; give a time before 02:00 or from 03:00",
                         date->minute, date->year, date->day);
    }
    return true;
}

bool calendar_check(const struct point *point, const struct view *view, const uint16_t *words,
                    struct error *error) {
    struct date date = date_get(point, words);
    if (!date_check(point, view, &date, error)) {
        return false;
    }
    for (size_t i = 0; i < point->count; i++) {
        enum calendar_field field = point->fields[i];
        if (!field_fits(point, words, i)) {
            return error_set(error, "the field %s is out of range; give %u to %u", field_names[field],
                             field_ranges[field].low, field_ranges[field].high);
        }
    }
    return true;
}

bool calendar_encode(const struct point *point, const struct view *view, const struct value *value,
                     wall_time now, uint16_t *words, struct error *error) {
    bool is_clock = point->format == FORMAT_CLOCK;
    int step = is_clock && !calendar_has_seconds(point) ? 60 : 1;
    struct date date;
    if (is_clock && strcmp(value->text, "now") == 0) {
        // Rounding comes first, so that it cannot lead into an hour that summer time skips.
        wall_time nearest = (now + step * SECOND / 2) / (step * SECOND) * step * SECOND;
        date = date_from_seconds(llround(calendar_local_seconds(nearest)));
    } else if (!date_parse(value->text, is_clock, &date)) {
        return error_set(error, is_clock ? "give a local time such as \"2026-01-31T13:45:10\", or \"now\""
                                         : "give a date such as \"2026-01-31\"");
    }
    if (!date_check(point, view, &date, error)) {
        return false;
    }
    int64_t seconds = date_to_seconds(&date) + step / 2;
    date = date_from_seconds(seconds);
    calendar_put(point, seconds, words);
    return date_check(point, view, &date, error);
}

// The search for a way from one date to another.
struct way {
    const struct point *point;
    const struct view *view;
    const uint16_t *target;
    uint16_t words[POINT_REGISTER_LIMIT];
};

struct step {
    size_t index;
    uint16_t word;
};

// Small fields first: the old time can then no longer carry into a field that has been set.
static const enum calendar_field step_order[] = {
    FIELD_SECOND,          FIELD_MINUTE,         FIELD_HOUR, FIELD_DAY,
    FIELD_MONTH,           FIELD_MONTH0,         FIELD_YEAR, FIELD_YEAR2,
    FIELD_WEEKDAY_MONDAY0, FIELD_WEEKDAY_SUNDAY0};

static size_t way_differences(const struct way *way) {
    size_t count = 0;
    for (size_t i = 0; i < way->point->count; i++) {
        count += way->words[i] != way->target[i];
    }
    return count;
}

static bool way_is_valid(const struct way *way, const uint16_t *words) {
    struct date date = date_get(way->point, words);
    struct error ignored;
    return date_check(way->point, way->view, &date, &ignored);
}

// The steps to try: each field to its target, and then a detour over the 1st, a day that every month has and
// on which summer time never starts.
static bool way_candidate(const struct way *way, size_t rank, struct step *step) {
    bool is_detour = rank == LENGTH(step_order);
    step->index = field_find(way->point, is_detour ? FIELD_DAY : step_order[rank]);
    if (step->index == way->point->count) {
        return false;
    }
    step->word = is_detour ? bits_order_word(way->point, 1) : way->target[step->index];
    return step->word != way->words[step->index];
}

static bool way_search(struct way *way, size_t steps, struct step *first) {
    size_t differences = way_differences(way);
    if (differences == 0 || differences > steps) {
        return differences == 0;
    }
    for (size_t rank = 0; rank <= LENGTH(step_order); rank++) {
        if (!way_candidate(way, rank, first)) {
            continue;
        }
        uint16_t before = way->words[first->index];
        way->words[first->index] = first->word;
        bool found = way_is_valid(way, way->words) && way_search(way, steps - 1, &(struct step){0});
        way->words[first->index] = before;
        if (found) {
            return true;
        }
    }
    return false;
}

// No single write makes a date valid that is wrong in several fields: those come first.
static struct step way_mend(const struct way *way) {
    size_t chosen = 0;
    for (size_t i = 0; i < way->point->count; i++) {
        if (way->words[i] != way->target[i]) {
            chosen = i;
            if (!field_fits(way->point, way->words, i)) {
                break;
            }
        }
    }
    return (struct step){chosen, way->target[chosen]};
}

bool calendar_next_step(const struct point *point, const struct view *view, const uint16_t *current,
                        const uint16_t *target, size_t *index, uint16_t *word) {
    struct way way = {.point = point, .view = view, .target = target};
    memcpy(way.words, current, point->count * sizeof(*current));
    size_t differences = way_differences(&way);
    if (differences == 0) {
        return false;
    }
    struct step step;
    bool found = false;
    // A detour costs at most two more writes.
    for (size_t extra = 0; extra <= 2 && !found && way_is_valid(&way, target); extra++) {
        found = way_search(&way, differences + extra, &step);
    }
    step = found ? step : way_mend(&way);
    *index = step.index;
    *word = step.word;
    return true;
}
