#include "../unit.h"
#include "profile/value.h"

#include <math.h>
#include <stdlib.h>

static void numbers_take_the_fewest_digits(void **state) {
    (void)state;
    static const struct {
        double number;
        const char *text;
    } cases[] = {{0.1, "0.1"},      {-0.0, "0"},       {1e6, "1000000"},   {0.1 + 0.2, "0.30000000000000004"},
                 {-2.5, "-2.5"},    {1e300, "1e+300"}, {5e-324, "5e-324"}, {NAN, "null"},
                 {INFINITY, "null"}};
    for (size_t i = 0; i < LENGTH(cases); i++) {
        struct value value;
        value_set_number(&value, cases[i].number);
        assert_string_equal(value.text, cases[i].text);
    }
}

static void any_double_comes_back_from_its_text(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (int i = 0; i < 5000; i++) {
        double number;
        memcpy(&number, &(uint64_t){random_next(&seed)}, sizeof(number));
        struct value shown, parsed;
        value_set_number(&shown, number);
        assert_true(value_parse(&parsed, shown.text));
        assert_true(!isfinite(number) || (parsed.kind == VALUE_NUMBER && parsed.number == number));
    }
}

static void only_json_numbers_parse_as_numbers(void **state) {
    (void)state;
    static const char *const numbers[] = {"0", "-1.50", "2e3", "1E-2", "18446744073709551615"};
    static const char *const texts[] = {"",     "007", "+5",    ".5",  "5.", "1e",
                                        "0x10", "nan", "1e999", "1,5", " 1", "-"};
    struct value value;
    for (size_t i = 0; i < LENGTH(numbers); i++) {
        assert_true(value_parse(&value, numbers[i]) && value.kind == VALUE_NUMBER);
        assert_string_equal(value.text, numbers[i]);
    }
    for (size_t i = 0; i < LENGTH(texts); i++) {
        assert_true(value_parse(&value, texts[i]) && value.kind == VALUE_TEXT);
    }
    assert_true(value_parse(&value, "false") && value.kind == VALUE_BOOLEAN && value.number == 0);
}

static void long_text_is_refused(void **state) {
    (void)state;
    char text[VALUE_TEXT_SIZE + 1] = {0};
    struct value value;
    memset(text, '1', VALUE_TEXT_SIZE);
    assert_false(value_parse(&value, text));
    assert_true(value_parse(&value, text + 1));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_take_the_fewest_digits),
        cmocka_unit_test(any_double_comes_back_from_its_text),
        cmocka_unit_test(only_json_numbers_parse_as_numbers),
        cmocka_unit_test(long_text_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
