#include "fixture.h"

#include <iconv.h>

#define SAMPLE "unit: °C 🌡\r\nlist:\r\n  - a\r\n"
#define SAMPLE_SHOWN "{unit=°C 🌡 list=[a]}"

static const struct node *parse_in(const char *encoding, const char *yaml) {
    char bytes[512], *in = (char *)yaml, *out = bytes;
    size_t in_left = strlen(yaml), out_left = sizeof(bytes);
    iconv_t converter = iconv_open(encoding, "UTF-8");
    assert_int_equal(iconv(converter, &in, &in_left, &out, &out_left), 0);
    iconv_close(converter);
    return parse_bytes(bytes, sizeof(bytes) - out_left);
}

static void reads_unicode_with_and_without_a_byte_order_mark(void **state) {
    (void)state;
    const char *encodings[] = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"};
    for (size_t i = 0; i < LENGTH(encodings); i++) {
        assert_string_equal(shown(parse_in(encodings[i], SAMPLE)), SAMPLE_SHOWN);
        assert_string_equal(shown(parse_in(encodings[i], "\uFEFF" SAMPLE)), SAMPLE_SHOWN);
        parse_in(encodings[i], "\uFEFF# é\r\né: {a: 1, a: 2}");
        assert_contains(messages(), "f:2:11: duplicate key");
    }
}

static void reads_any_line_ends(void **state) {
    (void)state;
    assert_parses_as("a: 1\rb: 2\r", "{a=1 b=2}");
    assert_parses_as("a: 1\r\r\nb: 2\r\n\x1A", "{a=1 b=2}");
    assert_parses_as("a: |\r\n  x\r\n  y\r\n", "{a=x\ny\n}");
}

static void legacy_bytes_are_harmless_in_comments(void **state) {
    (void)state;
    assert_string_equal(shown(parse_in("CP1250", "# Łódź…\na: 1 # 5 °C\nb: 2 # é")), "{a=1 b=2}");
    assert_string_equal(shown(parse_in("CP1251", "# В… котельная\na: 1\n")), "{a=1}");
    assert_parses_as("# x\u2028b: 2\na: 1", "{a=1}");
}

static void legacy_bytes_in_values_are_named(void **state) {
    (void)state;
    parse_in("CP1252", "a: 1\nunit: °C\ntitle: \"K# ü\"\n");
    assert_contains(messages(), "f:2:7: this text has bytes of a legacy code page");
    assert_contains(messages(), "f:3:8: this text has bytes of a legacy code page");
}

static void tabs_are_harmless_except_as_indentation(void **state) {
    (void)state;
    assert_parses_as("a:\n\t\n  b:\t1\t# c\n \t \n\t# c\n  c: 2\t\n\t", "{a={b=1 c=2}}");
    assert_refused("a:\n\tb: 1\n", "f:2:1: a tab as indentation");
    assert_refused("a:\n  b: 1\n\tc: 2\n", "f:3:1: a tab as indentation");
    assert_refused("a:\n  \t- b\n", "f:2:3: a tab as indentation");
}

static void takes_text_pasted_from_a_web_page(void **state) {
    (void)state;
    assert_parses_as("a:\n\u00A0\u00A0b:\u00A01\u00A0s\nc: \"\\u00A0\"", "{a={b=1 s} c=\u00A0}");
    assert_refused("```yaml\na: 1\n```\n", "f:1:1: a Markdown code fence");
}

static void refuses_nul_bytes(void **state) {
    (void)state;
    assert_null(parse_bytes("a: 1\n# \0\0", 9));
    assert_contains(messages(), "f:2:3: a NUL byte");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reads_unicode_with_and_without_a_byte_order_mark),
        cmocka_unit_test(reads_any_line_ends),
        cmocka_unit_test(legacy_bytes_are_harmless_in_comments),
        cmocka_unit_test(legacy_bytes_in_values_are_named),
        cmocka_unit_test(tabs_are_harmless_except_as_indentation),
        cmocka_unit_test(takes_text_pasted_from_a_web_page),
        cmocka_unit_test(refuses_nul_bytes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
