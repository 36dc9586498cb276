#include "points.h"

static void scaled_values_are_exact(void **state) {
    (void)state;
    struct point tenths = point_scaled(TYPE_I16, 1, 1, 1);
    assert_reads(tenths, "30.2", 302);
    assert_reads(tenths, "-0.5", 0xFFFB);
    assert_reads(tenths, "20.0", 200);
    assert_writes(tenths, "5.1", 51);
    assert_writes(tenths, "9.7", 97);
    assert_writes(tenths, "21.4", 214);
    assert_writes(tenths, "2.14e1", 214);
    assert_writes(tenths, "0.15", 2);
    assert_writes(tenths, "-0.15", 0xFFFE);
    assert_writes(tenths, "0.14999999999999999999", 1);
    assert_writes(tenths, "1e-400", 0);
}

static void offsets_and_shown_decimals_apply(void **state) {
    (void)state;
    struct point kelvin = point_scaled(TYPE_U16, 1, 1, 1);
    kelvin.view.offset = (struct decimal){-27315, 2};
    kelvin.view.decimals = 2;
    assert_reads(kelvin, "19.95", 2931);
    assert_writes(kelvin, "19.95", 2931);
    assert_refuses(kelvin, "-300", "from -273.15 to 6280.35");

    struct point fixed_point = point_scaled(TYPE_I16, 1, 390625, 8);
    fixed_point.view.decimals = 2;
    assert_reads(fixed_point, "20.50", 0x1480);
    assert_reads(fixed_point, "-0.50", 0xFF80);
    assert_reads(fixed_point, "0.00", 0xFFFF);
    assert_reads(fixed_point, "-0.13", 0xFFE0);

    struct point inverted = point_scaled(TYPE_U16, 1, -5, 1);
    assert_writes(inverted, "-2.5", 5);
    assert_refuses(inverted, "1", "from -32767.5 to 0");
}

static void nothing_wraps(void **state) {
    (void)state;
    struct point small = point_of(TYPE_I16, 1), plain = point_of(TYPE_U16, 1);
    assert_writes(small, "-10", 0xFFF6);
    assert_refuses(small, "32768", "from -32768 to 32767");
    assert_refuses(plain, "70000", "70000 is out of range; give a number from 0 to 65535");
    assert_refuses(plain, "-1", "out of range");
    assert_refuses(plain, "65535.5", "out of range");
    assert_refuses(plain, "18446744073709551617", "out of range");
    assert_refuses(plain, "1e300", "out of range");
    assert_refuses(plain, "-1e300", "out of range");
    assert_refuses(plain, "true", "true is not a number");
    assert_refuses(plain, "warm", "\"warm\" is not a number");
}

static void wide_integers_keep_all_digits(void **state) {
    (void)state;
    struct point total = point_of(TYPE_U64, 4), balance = point_of(TYPE_I64, 4);
    assert_reads(total, "18446744073709551615", 0xFFFF, 0xFFFF, 0xFFFF, 0xFFFF);
    assert_writes(total, "9007199254740993", 0x0020, 0, 0, 1);
    assert_refuses(total, "18446744073709551616", "from 0 to 18446744073709551615");
    assert_reads(balance, "-9223372036854775808", 0x8000, 0, 0, 0);
    total = point_scaled(TYPE_U64, 4, 25, 3);
    assert_reads(total, "461168601842738790.375", 0xFFFF, 0xFFFF, 0xFFFF, 0xFFFF);
    total.order = ORDER_CDAB;
    assert_writes(total, "0.05", 2, 0, 0, 0);
}

static void floats_come_in_four_orders(void **state) {
    (void)state;
    static const uint16_t wires[][2] = {
        {0x42F6, 0xE979}, {0xE979, 0x42F6}, {0xF642, 0x79E9}, {0x79E9, 0xF642}};
    struct point point = point_of(TYPE_F32, 2);
    for (point.order = ORDER_ABCD; point.order <= ORDER_DCBA; point.order++) {
        assert_reads(point, "123.456", wires[point.order][0], wires[point.order][1]);
        assert_writes(point, "123.456", wires[point.order][0], wires[point.order][1]);
    }
    struct point wide = point_of(TYPE_F64, 4);
    assert_reads(wide, "0.1", 0x3FB9, 0x9999, 0x9999, 0x999A);
}

static void floats_have_limits_and_decimals(void **state) {
    (void)state;
    struct point point = point_of(TYPE_F32, 2);
    assert_reads(point, "1000000", 0x4974, 0x2400);
    assert_reads(point, "3.4028235e+38", 0x7F7F, 0xFFFF);
    assert_refuses(point, "1e39", "out of range");
    point.view.decimals = 1;
    assert_reads(point, "123.5", 0x42F6, 0xE979);
    point.view.max = 0.7;
    point.view.step = 0.1;
    assert_writes(point, "0.68", 0x3F33, 0x3333);
    assert_refuses(point, "0.71", "to 0.7");
    struct point kilo = point_scaled(TYPE_F32, 2, 1, 3);
    assert_reads(kilo, "0.123", 0x42F6, 0xE979);
    assert_writes(kilo, "0.123456", 0x42F6, 0xE979);
}

static void faults_read_as_null(void **state) {
    (void)state;
    struct point real = point_of(TYPE_F32, 2), whole = point_scaled(TYPE_I32, 2, 1, 1);
    assert_reads(real, "null", 0x7FC0, 0);
    assert_reads(real, "null", 0x7F80, 0);
    real.view.faults = whole.view.faults = (const uint64_t[]){0x80000000, (uint64_t)-6400};
    real.view.fault_count = whole.view.fault_count = 2;
    assert_reads(real, "null", 0x8000, 0); // -0.0, which equals 0.0 as a number
    assert_reads(real, "0", 0, 0);
    whole.order = ORDER_CDAB;
    assert_reads(whole, "null", 0, 0x8000);
    assert_reads(whole, "3276.8", 0x8000, 0);
    assert_reads(whole, "null", 0xE700, 0xFFFF);
    assert_refuses(whole, "-640", "code for a fault");
}

static void bcd_is_checked(void **state) {
    (void)state;
    struct point point = point_of(TYPE_BCD32, 2);
    assert_reads(point, "12345678", 0x1234, 0x5678);
    assert_reads(point, "null", 0x1234, 0x567A);
    assert_writes(point, "90001", 0x0009, 0x0001);
    assert_refuses(point, "100000000", "from 0 to 99999999");
    assert_false(codec_check(&point, &point.view, WORDS(0, 0xF), &(struct error){0}));
}

static void values_round_to_a_step_within_range(void **state) {
    (void)state;
    struct point point = point_scaled(TYPE_I16, 1, 1, 2);
    point.view.unit = "°C";
    point.view.min = 5;
    point.view.max = 39.9;
    point.view.step = 0.5;
    assert_writes(point, "21.24", 2100);
    assert_writes(point, "21.249", 2100);
    assert_writes(point, "21.25", 2150);
    assert_writes(point, "39.9", 3950);
    assert_refuses(point, "4.9", "give a number from 5 to 39.9 °C");
    assert_true(codec_check(&point, &point.view, WORDS(2137), &(struct error){0}));
    struct limits limits = codec_limits(&point, &point.view);
    assert_true(limits.min == 5 && limits.max == 39.9 && limits.step == 0.5);
}

static void values_that_would_become_zero_are_refused(void **state) {
    (void)state;
    struct point point = point_of(TYPE_U16, 1);
    point.view.max = 100;
    point.zero_below = 15;
    assert_writes(point, "0", 0);
    assert_writes(point, "15", 15);
    assert_refuses(point, "14", "give 0, or a number from 15 to 100");
}

static void a_write_keeps_the_other_bits(void **state) {
    (void)state;
    struct point point = point_of(TYPE_U16, 1);
    point.first_bit = 12;
    point.bit_count = 2;
    uint16_t word = 0xDFFF;
    assert_reads(point, "1", word);
    assert_true(point_try(&point, "2", &word, &(struct error){0}));
    assert_int_equal(word, 0xEFFF);
    assert_true(codec_same(&point, &word, WORDS(0x2000)));
    assert_false(codec_same(&point, &word, WORDS(0xDFFF)));
    assert_refuses(point, "4", "from 0 to 3");
    point.type = TYPE_I16;
    assert_reads(point, "-2", word);
}

static struct point point_at_random(uint64_t *seed) {
    static const uint16_t counts[] = {1, 1, 2, 2, 4, 4, 2, 4, 1, 2};
    enum point_type type = random_below(seed, LENGTH(counts));
    struct point point = point_of(type, counts[type]);
    point.order = random_below(seed, 4);
    if (type == TYPE_F32 || type == TYPE_F64) {
        return point;
    }
    int64_t scale = 1 + (int64_t)(random_next(seed) >> (2 + random_below(seed, 62)));
    point.view.scale =
        (struct decimal){random_below(seed, 8) ? scale : -scale, (uint8_t)random_below(seed, 10)};
    point.view.offset =
        (struct decimal){(int64_t)random_below(seed, 2001) - 1000, (uint8_t)random_below(seed, 4)};
    point.view.decimals = (uint8_t)fmax(point.view.scale.decimals, point.view.offset.decimals);
    if (random_below(seed, 3) == 0) {
        point.first_bit = (uint8_t)random_below(seed, 16U * point.count);
        point.bit_count = (uint8_t)(1 + random_below(seed, 16U * point.count - point.first_bit));
    }
    return point;
}

static void what_is_read_can_be_written_back(void **state) {
    (void)state;
    uint64_t seed = 2;
    int tried = 0;
    for (int round = 0; round < 3000; round++) {
        struct point point = point_at_random(&seed);
        uint16_t words[4], written[4];
        memcpy(words, &(uint64_t){random_next(&seed)}, sizeof(words));
        memcpy(written, &(uint64_t){random_next(&seed)}, sizeof(written));
        struct value value;
        struct error error;
        if (codec_decode(&point, &point.view, words, &value)) {
            if (!codec_encode(&point, &point.view, &value, 0, written, &error)) {
                fail_msg("round %d: %s", round, error.text);
            }
            assert_true(codec_same(&point, words, written));
            tried++;
        }
    }
    assert_true(tried > 2000);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(scaled_values_are_exact),
        cmocka_unit_test(offsets_and_shown_decimals_apply),
        cmocka_unit_test(nothing_wraps),
        cmocka_unit_test(wide_integers_keep_all_digits),
        cmocka_unit_test(floats_come_in_four_orders),
        cmocka_unit_test(floats_have_limits_and_decimals),
        cmocka_unit_test(faults_read_as_null),
        cmocka_unit_test(bcd_is_checked),
        cmocka_unit_test(values_round_to_a_step_within_range),
        cmocka_unit_test(values_that_would_become_zero_are_refused),
        cmocka_unit_test(a_write_keeps_the_other_bits),
        cmocka_unit_test(what_is_read_can_be_written_back),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
