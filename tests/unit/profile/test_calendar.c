#include "points.h"
#include "profile/calendar.h"

#include <stdlib.h>

enum {
    HOUR_AT,
    MINUTE_AT,
    DAY_AT,
    MONTH_AT,
    YEAR_AT,
    SHORT_COUNT
};

static struct point clock_without_seconds(void) {
    static const enum calendar_field fields[] = {FIELD_HOUR, FIELD_MINUTE, FIELD_DAY, FIELD_MONTH,
                                                 FIELD_YEAR};
    struct point point = point_of(TYPE_U16, LENGTH(fields));
    point.format = FORMAT_CLOCK;
    point.fields = fields;
    point.view.summer_time = true;
    return point;
}

static struct point clock_with_everything(void) {
    static const enum calendar_field fields[] = {
        FIELD_YEAR2,           FIELD_MONTH0,         FIELD_DAY, FIELD_HOUR, FIELD_MINUTE, FIELD_SECOND,
        FIELD_WEEKDAY_MONDAY0, FIELD_WEEKDAY_SUNDAY0};
    struct point point = point_of(TYPE_U16, LENGTH(fields));
    point.format = FORMAT_CLOCK;
    point.fields = fields;
    return point;
}

static void clocks_read_and_write(void **state) {
    (void)state;
    struct point point = clock_with_everything();
    assert_reads(point, "\"2026-01-31T13:45:10\"", 26, 0, 31, 13, 45, 10, 0, 0);
    assert_reads(point, "null", 26, 1, 29, 13, 45, 10, 0, 0);
    assert_reads(point, "null", 100, 0, 1, 0, 0, 0, 0, 0);
    assert_writes(point, "2026-01-31T13:45:10", 26, 0, 31, 13, 45, 10, 5, 6); // a Saturday
    assert_writes(point, "2028-02-29 00:00", 28, 1, 29, 0, 0, 0, 1, 2);
    assert_refuses(point, "2100-01-01T00:00:00", "from 2000 to 2099");
    assert_refuses(point, "2026-02-29T00:00:00", "not in the calendar");
    assert_refuses(point, "2026-02-01T24:00:00", "no time of day");
    assert_refuses(point, "2026-02-01T12:00:00Z", "give a local time");
    assert_refuses(point, "2026-02-01", "give a local time");
    assert_false(codec_check(&point, &point.view, WORDS(26, 0, 1, 0, 0, 0, 7, 0), &(struct error){0}));
}

static void dates_have_no_time(void **state) {
    (void)state;
    struct point point = point_of(TYPE_U16, 3);
    point.format = FORMAT_DATE;
    point.fields = (const enum calendar_field[]){FIELD_DAY, FIELD_MONTH, FIELD_YEAR};
    assert_reads(point, "\"2024-02-29\"", 29, 2, 2024);
    assert_reads(point, "null", 0, 0, 0);
    assert_writes(point, "2000-02-29", 29, 2, 2000);
    assert_refuses(point, "2100-02-29", "not in the calendar");
    assert_refuses(point, "now", "give a date");
}

static void a_clock_without_seconds_takes_the_nearest_minute(void **state) {
    (void)state;
    struct point point = clock_without_seconds();
    assert_writes(point, "2026-12-31T23:59:29", 23, 59, 31, 12, 2026);
    assert_writes(point, "2026-12-31T23:59:30", 0, 0, 1, 1, 2027);
    assert_refuses(point, "2026-03-29T02:30", "summer time skips");
    assert_writes(point, "2026-03-22T02:30", 2, 30, 22, 3, 2026);
}

static void now_is_local_time(void **state) {
    (void)state;
    setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3", 1);
    tzset();
    struct point point = clock_without_seconds();
    struct value value;
    uint16_t words[SHORT_COUNT];
    wall_time change = 1774746000 * SECOND; // 2026-03-29 01:00 UTC, when summer time starts
    value_set_text(&value, "now");
    assert_true(codec_encode(&point, &point.view, &value, change - 10 * SECOND, words, &(struct error){0}));
    assert_memory_equal(words, WORDS(3, 0, 29, 3, 2026), sizeof(words));
    assert_true(codec_decode(&point, &point.view, words, &value));
    assert_true(value.number == calendar_local_seconds(change));
}

// The C library is the judge of what a valid date is.
static bool is_legal(const uint16_t *words) {
    struct tm time = {
        .tm_year = words[YEAR_AT] - 1900, .tm_mon = words[MONTH_AT] - 1, .tm_mday = words[DAY_AT]};
    timegm(&time);
    bool skipped = time.tm_mon == 2 && time.tm_wday == 0 && time.tm_mday + 7 > 31 && words[HOUR_AT] == 2;
    return time.tm_mday == words[DAY_AT] && time.tm_mon == words[MONTH_AT] - 1 && !skipped;
}

// The number of writes, each of which must leave a legal date.
static int walk(const uint16_t *from, const uint16_t *to) {
    struct point point = clock_without_seconds();
    uint16_t words[SHORT_COUNT], word;
    size_t index;
    int steps = 0;
    memcpy(words, from, sizeof(words));
    while (calendar_next_step(&point, &point.view, words, to, &index, &word)) {
        words[index] = word;
        assert_true(is_legal(words));
        assert_true(++steps <= SHORT_COUNT + 2);
    }
    assert_memory_equal(words, to, sizeof(words));
    return steps;
}

static void steps_take_a_shortest_way(void **state) {
    (void)state;
    assert_int_equal(walk(WORDS(9, 0, 30, 3, 2026), WORDS(9, 0, 30, 3, 2026)), 0);
    assert_int_equal(walk(WORDS(9, 0, 30, 3, 2026), WORDS(9, 0, 28, 2, 2026)), 2);
    assert_int_equal(walk(WORDS(9, 0, 31, 1, 2027), WORDS(9, 0, 29, 2, 2028)), 3);
    // Both 31 March 2024 and 30 March 2025 lack this hour.
    assert_int_equal(walk(WORDS(2, 0, 30, 3, 2024), WORDS(2, 0, 31, 3, 2025)), 3);
}

static void date_at_random(uint64_t *seed, uint16_t *words) {
    do {
        words[HOUR_AT] = (uint16_t)(2 + random_below(seed, 4) / 3);
        words[MINUTE_AT] = (uint16_t)random_below(seed, 2);
        words[DAY_AT] = (uint16_t)(31 - random_below(seed, random_below(seed, 4) ? 7 : 31));
        words[MONTH_AT] =
            (uint16_t)(random_below(seed, 4) ? 2 + random_below(seed, 2) : 1 + random_below(seed, 12));
        words[YEAR_AT] = (uint16_t)(2020 + random_below(seed, 13));
    } while (!is_legal(words));
}

static void every_step_leaves_a_legal_date(void **state) {
    (void)state;
    uint64_t seed = 3;
    for (int round = 0; round < 10000; round++) {
        uint16_t from[SHORT_COUNT], to[SHORT_COUNT];
        date_at_random(&seed, from);
        date_at_random(&seed, to);
        walk(from, to);
    }
}

static void a_clock_that_was_never_set_is_reached_too(void **state) {
    (void)state;
    struct point point = clock_without_seconds();
    uint16_t words[SHORT_COUNT] = {0}, target[] = {12, 30, 29, 2, 2028}, word;
    size_t index;
    for (int steps = 0; calendar_next_step(&point, &point.view, words, target, &index, &word); steps++) {
        assert_true(steps < SHORT_COUNT + 2);
        words[index] = word;
    }
    assert_memory_equal(words, target, sizeof(words));
}

static void seconds_agree_with_the_c_library(void **state) {
    (void)state;
    struct point point = clock_with_everything();
    uint64_t seed = 4;
    for (int round = 0; round < 5000; round++) {
        time_t seconds = 946684800 + (time_t)random_below(&seed, 1200000000);
        struct tm time;
        gmtime_r(&seconds, &time);
        uint16_t words[8];
        calendar_put(&point, seconds, words);
        assert_memory_equal(words,
                            WORDS(time.tm_year - 100, time.tm_mon, time.tm_mday, time.tm_hour, time.tm_min,
                                  time.tm_sec, (time.tm_wday + 6) % 7, time.tm_wday),
                            sizeof(words));
        struct value value;
        assert_true(codec_decode(&point, &point.view, words, &value) && value.number == (double)seconds);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(clocks_read_and_write),
        cmocka_unit_test(dates_have_no_time),
        cmocka_unit_test(a_clock_without_seconds_takes_the_nearest_minute),
        cmocka_unit_test(now_is_local_time),
        cmocka_unit_test(steps_take_a_shortest_way),
        cmocka_unit_test(every_step_leaves_a_legal_date),
        cmocka_unit_test(a_clock_that_was_never_set_is_reached_too),
        cmocka_unit_test(seconds_agree_with_the_c_library),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
