#include "fixture.h"

static const struct node *value(const char *text) {
    char yaml[200];
    text_print(yaml, sizeof(yaml), "{k: %s, other: 1}", text);
    return node_get(parse(yaml), "k");
}

static void an_absent_key_keeps_the_default(void **state) {
    (void)state;
    int64_t number = 7;
    parse("");
    assert_false(read_integer(NULL, "k", 0, 1, &number, &problems));
    assert_false(read_map(NULL, "k", NULL, &problems));
    assert_int_equal(number, 7);
    assert_int_equal(problems.count, 0);
}

static void reads_integers(void **state) {
    (void)state;
    const struct {
        const char *text;
        int64_t number;
    } cases[] = {{"010", 10}, {"0x1F", 31}, {"0XfF", 255}, {"-0x10", -16}, {"+5", 5}, {"'12'", 12}};
    int64_t number;
    for (size_t i = 0; i < LENGTH(cases); i++) {
        assert_true(read_integer(value(cases[i].text), "k", -20, 255, &number, &problems));
        assert_int_equal(number, cases[i].number);
    }
    const char *wrong[] = {"256", "-21", "1.5", "0x", "1 2", "", "[1]", "--1", "99999999999999999999"};
    for (size_t i = 0; i < LENGTH(wrong); i++) {
        assert_false(read_integer(value(wrong[i]), "k", -20, 255, &number, &problems));
        assert_contains(messages(), "a whole number from -20 to 255");
    }
}

static void reads_finite_numbers(void **state) {
    (void)state;
    double number;
    assert_true(read_number(value("-2.5e-1"), "k", &number, &problems) && number == -0.25);
    assert_true(read_number(value("0x10"), "k", &number, &problems) && number == 16);
    assert_false(read_number(value("nan"), "k", &number, &problems));
    assert_false(read_number(value("1e999"), "k", &number, &problems));
    assert_false(read_number(value("5 V"), "k", &number, &problems));
    assert_string_equal(messages(), "f:1:5: k must be a number, not '5 V'\n");
}

static void names_a_decimal_comma_also_inside_braces(void **state) {
    (void)state;
    double number;
    duration span;
    assert_false(read_number(node_get(parse("k: 0,1"), "k"), "k", &number, &problems));
    assert_contains(messages(), "f:1:4: k has a comma in '0,1': write a decimal comma as a point");
    assert_false(read_number(value("-0,1"), "k", &number, &problems));
    assert_contains(messages(), "f:1:5: k has a comma in '-0,1'");
    assert_false(read_duration(value("1,5s"), "k", 0, DAY, &span, &problems));
    assert_contains(messages(), "decimal comma");
    assert_parses_as("{0: 10,1: 20}", "{0=10 1=20}");
}

static void reads_durations(void **state) {
    (void)state;
    duration span;
    assert_true(read_duration(value("500 ms"), "k", 0, DAY, &span, &problems) && span == SECOND / 2);
    assert_true(read_duration(value("0"), "k", 0, DAY, &span, &problems) && span == 0);
    assert_false(read_duration(value("500"), "k", 0, DAY, &span, &problems));
    assert_contains(messages(), "with a unit");
    assert_false(read_duration(value("2d"), "k", 0, DAY, &span, &problems));
    assert_contains(messages(), "k must be at most 1 d, not '2d'");
}

static void reads_flags_and_choices_in_any_case(void **state) {
    (void)state;
    static const char *const parities[] = {"none", "even", "odd", NULL};
    bool flag;
    int choice;
    assert_true(read_flag(value("Yes"), "k", &flag, &problems) && flag);
    assert_true(read_flag(value("OFF"), "k", &flag, &problems) && !flag);
    assert_false(read_flag(value("maybe"), "k", &flag, &problems));
    assert_true(read_choice(value("Even"), "k", parities, &choice, &problems) && choice == 1);
    assert_false(read_choice(value("evn"), "k", parities, &choice, &problems));
    assert_string_equal(messages(), "f:1:5: k must be none, even or odd, not 'evn'; did you mean 'even'?\n");
}

static void reports_each_unknown_key(void **state) {
    (void)state;
    static const char *const keys[] = {"timeout", "password", NULL};
    assert_true(read_map(parse("{timeuot: 1, colour: 2, password:hunter2}"), "a bus", keys, &problems));
    assert_string_equal(messages(), "f:1:2: unknown key 'timeuot' in a bus; did you mean 'timeout'?\n"
                                    "f:1:14: unknown key 'colour' in a bus: it takes timeout or password\n"
                                    "f:1:25: write 'password: VALUE', with a colon and a space\n");
    assert_true(read_map(value(""), "k", keys, &problems));
    assert_false(read_map(value("[a]"), "k", keys, &problems));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_absent_key_keeps_the_default),
        cmocka_unit_test(reads_integers),
        cmocka_unit_test(reads_finite_numbers),
        cmocka_unit_test(names_a_decimal_comma_also_inside_braces),
        cmocka_unit_test(reads_durations),
        cmocka_unit_test(reads_flags_and_choices_in_any_case),
        cmocka_unit_test(reports_each_unknown_key),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
