#include "points.h"

static struct point point_formatted(enum format format, uint16_t count) {
    struct point point = point_of(TYPE_U16, count);
    point.format = format;
    return point;
}

static void enums_take_labels_only(void **state) {
    (void)state;
    struct point point = point_of(TYPE_U16, 1);
    point.is_enum = true;
    point.labels = (const struct label[]){{0, "off"}, {2, "comfort"}, {19, "19200"}};
    point.label_count = 3;
    assert_reads(point, "\"comfort\"", 2);
    assert_reads(point, "19200", 19);
    assert_reads(point, "7", 7);
    assert_writes(point, "comfort", 2);
    assert_writes(point, "19200.0", 19);
    assert_refuses(point, "2", "give one of off, comfort, 19200");
    assert_refuses(point, "comfrot", "did you mean comfort?");
    assert_false(codec_check(&point, &point.view, WORDS(7), &(struct error){0}));
}

static void special_codes_lie_outside_the_range(void **state) {
    (void)state;
    struct point point = point_of(TYPE_U16, 1);
    point.labels = &(const struct label){9, "off"};
    point.label_count = 1;
    point.view.min = 10;
    point.view.max = 20;
    assert_reads(point, "\"off\"", 9);
    assert_reads(point, "10", 10);
    assert_writes(point, "off", 9);
    assert_refuses(point, "9", "a number from 10 to 20, or off");
    assert_true(codec_check(&point, &point.view, WORDS(9), &(struct error){0}));
}

static void booleans_and_buttons(void **state) {
    (void)state;
    struct point point = point_of(TYPE_BOOL, 1);
    assert_reads(point, "false", 0);
    assert_writes(point, "true", 1);
    assert_writes(point, "1", 1);
    assert_refuses(point, "2", "give true or false");
    assert_false(codec_check(&point, &point.view, WORDS(2), &(struct error){0}));
    point.first_bit = 6;
    point.bit_count = 1;
    assert_reads(point, "false", 0xFFBF);
    assert_writes(point, "true", 0x40);

    struct point button = point_of(TYPE_U16, 1);
    button.is_trigger = true;
    button.sends = 170;
    assert_writes(button, "true", 170);
    assert_refuses(button, "false", "give true");
    assert_false(codec_check(&button, &button.view, WORDS(1), &(struct error){0}));
}

static void times_of_day(void **state) {
    (void)state;
    struct point minutes = point_formatted(FORMAT_MINUTES, 1), hhmm = point_formatted(FORMAT_HHMM, 1),
                 halves = point_formatted(FORMAT_HALF_HOURS, 1);
    assert_reads(minutes, "\"06:30\"", 390);
    assert_reads(minutes, "null", 1441);
    assert_reads(hhmm, "\"24:00\"", 2400);
    assert_reads(hhmm, "null", 660);
    assert_reads(halves, "\"23:30\"", 47);
    assert_writes(halves, "6:44", 13);
    hhmm.view.step = 30;
    assert_writes(hhmm, "06:45", 700);
    assert_refuses(hhmm, "24:01", "give a time from \"00:00\" to \"24:00\"");
    assert_refuses(hhmm, "630", "not a time of day");
    assert_refuses(hhmm, "06:60", "not a time of day");
    minutes.view.step = 15;
    minutes.view.max = 1439;
    assert_writes(minutes, "23:59", 1425);
    assert_refuses(minutes, "24:00", "to \"23:59\"");
}

static void strings_become_valid_utf8(void **state) {
    (void)state;
    struct point point = point_of(TYPE_STRING, 3);
    assert_reads(point, "\"EM-3\"", 0x454D, 0x2D33, 0x2020);
    assert_reads(point, "\"A\"", 0x4100, 0x4242, 0x4242);
    assert_reads(point, "\"\"", 0xFFFF, 0xFFFF, 0xFFFF);
    assert_reads(point, "\"\\\"°\uFFFD\uFFFDC\"", 0x22C2, 0xB00A, 0xB043);
    assert_reads(point, "\"\uFFFD\uFFFD\uFFFD\uFFFD\uFFFDx\"", 0xEDA0, 0x80C0, 0xAF78); // surrogate, overlong
    assert_writes(point, "1234", 0x3132, 0x3334, 0);
    assert_refuses(point, "seven77", "at most 6");
    assert_refuses(point, "a\nb", "without control characters");
    point.order = ORDER_BADC;
    assert_reads(point, "\"abc\"", 0x6261, 0x0063, 0);
    assert_writes(point, "abc", 0x6261, 0x0063, 0);
}

static void the_longest_string_of_junk_fits(void **state) {
    (void)state;
    struct point point = point_of(TYPE_STRING, POINT_REGISTER_LIMIT);
    uint16_t words[POINT_REGISTER_LIMIT];
    memset(words, 0x80, sizeof(words));
    assert_int_equal(strlen(point_read(&point, words)), 2 + 85 * strlen("\uFFFD"));
}

static void versions_and_addresses(void **state) {
    (void)state;
    struct point version = point_formatted(FORMAT_VERSION, 1);
    assert_reads(version, "\"1.01\"", 0x0101);
    assert_writes(version, "2.10", 0x020A);
    assert_refuses(version, "1.256", "such as \"1.01\"");
    struct point four = point_formatted(FORMAT_IPV4, 4), two = point_formatted(FORMAT_IPV4, 2);
    assert_reads(four, "\"192.0.2.10\"", 192, 0, 2, 10);
    assert_reads(four, "null", 192, 0, 2, 256);
    assert_writes(four, "192.0.2.10", 192, 0, 2, 10);
    assert_refuses(four, "192.0.2", "IPv4 address");
    two.order = ORDER_CDAB;
    assert_reads(two, "\"192.0.2.10\"", 0x020A, 0xC000);
    assert_writes(two, "192.0.2.10", 0x020A, 0xC000);
}

static void patterns(void **state) {
    (void)state;
    struct point point = point_formatted(FORMAT_PATTERN, 3);
    point.pattern = "{0:char}{1}.{2}";
    assert_reads(point, "\"B120.1\"", 'B', 120, 1);
    assert_reads(point, "\"\uFFFD0.0\"", 0x1B, 0, 0);
    point.pattern = "20{0.high:02}-W{0.low:02} {1:hex} {1:04hex} {9} {";
    assert_reads(point, "\"2010-W03 AB 00AB {9} {\"", 0x0A03, 0xAB, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(enums_take_labels_only),    cmocka_unit_test(special_codes_lie_outside_the_range),
        cmocka_unit_test(booleans_and_buttons),      cmocka_unit_test(times_of_day),
        cmocka_unit_test(strings_become_valid_utf8), cmocka_unit_test(the_longest_string_of_junk_fits),
        cmocka_unit_test(versions_and_addresses),    cmocka_unit_test(patterns),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
