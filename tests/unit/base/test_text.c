#include "../unit.h"
#include "base/buffer.h"
#include "base/clock.h"
#include "base/suggest.h"

static void test_durations_need_a_unit(void **state) {
    (void)state;
    duration span = 0;
    assert_true(duration_parse("1.5 s", &span));
    assert_int_equal(span, 1500 * MILLISECOND);
    assert_true(duration_parse("30d", &span));
    assert_int_equal(span, 30 * DAY);
    const char *const wrong[] = {"", "5", "-1s", "1,5s", "s", "1w", "99999999999d", "nan s"};
    for (size_t i = 0; i < LENGTH(wrong); i++) {
        assert_false(duration_parse(wrong[i], &span));
    }
}

static void test_times_are_utc_with_milliseconds(void **state) {
    (void)state;
    char text[TIME_TEXT_SIZE];
    wall_time_format(1769863510 * SECOND + 250 * MILLISECOND, text);
    assert_string_equal(text, "2026-01-31T12:45:10.250Z");
}

static void test_text_stays_text_in_json(void **state) {
    (void)state;
    struct buffer json = {0};
    buffer_add_json_string(&json, "a\"b\\\x01°");
    assert_string_equal(json.data, "\"a\\\"b\\\\\\u0001°\"");
    buffer_release(&json);
}

static void test_long_text_is_cut_between_characters(void **state) {
    (void)state;
    char text[4];
    text_print(text, sizeof(text), "20°C");
    assert_string_equal(text, "20");
}

static void test_only_a_close_name_is_suggested(void **state) {
    (void)state;
    struct suggestion close = {.typed = "setpiont"}, far = {.typed = "humidity"};
    const char *const names[] = {"mode", "setpoint_min", "setpoint"};
    for (size_t i = 0; i < LENGTH(names); i++) {
        suggestion_offer(&close, names[i]);
        suggestion_offer(&far, names[i]);
    }
    assert_string_equal(close.best, "setpoint");
    assert_null(far.best);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_durations_need_a_unit),
        cmocka_unit_test(test_times_are_utc_with_milliseconds),
        cmocka_unit_test(test_text_stays_text_in_json),
        cmocka_unit_test(test_long_text_is_cut_between_characters),
        cmocka_unit_test(test_only_a_close_name_is_suggested),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
