// The keys of a point.
#include "support.h"

#include <math.h>

static void a_bare_point_has_the_defaults(void **state) {
    (void)state;
    const struct profile *profile = loaded("points: {level: {input: 7}}");
    const struct point *point = point_named("level");
    assert_string_equal(profile->name, "test");
    assert_string_equal(profile->title, "test");
    assert_string_equal(point->title, "level");
    assert_string_equal(point->group, "");
    assert_true(point->table == TABLE_INPUT && point->address == 7 && point->count == 1);
    assert_true(point->type == TYPE_U16 && point->order == ORDER_ABCD && point->bit_count == 0);
    assert_true(point->access == ACCESS_RO && point->poll == POLL_LIVE && point->level == LEVEL_EVERYDAY);
    assert_true(point->view.scale.digits == 1 && point->view.scale.decimals == 0 && !point->view.unit);
    assert_true(isnan(point->view.min) && isnan(point->view.max) && isnan(point->view.step));
    assert_true(isnan(point->zero_below) && isnan(point->typical_low) && isnan(point->typical_high));
    assert_true(point->follows == NO_POINT && !point->has_default && !point->backup);
}

static void types_and_formats_set_the_count(void **state) {
    (void)state;
    static const struct {
        const char *keys;
        unsigned count;
    } samples[] = {
        {"type: i16", 1},
        {"type: f32", 2},
        {"type: bcd32", 2},
        {"type: u64", 4},
        {"type: f64, count: 4", 4},
        {"type: string, count: 8", 8},
        {"format: ipv4", 4},
        {"format: ipv4, count: 2", 2},
        {"format: date, fields: [day, month0, year2]", 3},
        {"pattern: '{0:char}{2.high:02}'", 3},
        {"pattern: '{0:04:hex}', count: 2", 2},
    };
    for (size_t i = 0; i < LENGTH(samples); i++) {
        char yaml[200];
        text_print(yaml, sizeof(yaml), "points: {a: {holding: 0, %s}}", samples[i].keys);
        assert_int_equal(loaded(yaml)->points[0].count, samples[i].count);
    }
}

static void single_bits_are_booleans_unless_they_have_an_enum(void **state) {
    (void)state;
    loaded("points:\n"
           "  relay: {coil: 0}\n"
           "  flag: {holding: 0, bits: 6}\n"
           "  high_flag: {holding: 1, type: u32, bits: 31}\n"
           "  field: {holding: 0, bits: 12-13}\n"
           "  side: {discrete: 1, enum: {0: off, 1: on}}\n");
    assert_int_equal(point_named("relay")->type, TYPE_BOOL);
    assert_true(point_named("flag")->type == TYPE_BOOL && point_named("flag")->first_bit == 6);
    assert_true(point_named("high_flag")->type == TYPE_BOOL && point_named("high_flag")->count == 2);
    assert_true(point_named("field")->first_bit == 12 && point_named("field")->bit_count == 2);
    assert_true(point_named("side")->type != TYPE_BOOL && point_named("side")->is_enum);
    assert_string_equal(point_named("side")->labels[0].name, "off");
    assert_string_equal(point_named("side")->labels[1].name, "on");
}

static void scales_are_exact_and_give_the_decimals(void **state) {
    (void)state;
    loaded("points:\n"
           "  a: {input: 0, scale: 0.10, offset: -273.15}\n"
           "  b: {input: 1, scale: 0.00390625, decimals: 2}\n"
           "  c: {input: 2, scale: 1e3}\n");
    const struct view *a = &point_named("a")->view, *b = &point_named("b")->view,
                      *c = &point_named("c")->view;
    assert_true(a->scale.digits == 1 && a->scale.decimals == 1 && a->decimals == 2);
    assert_true(a->offset.digits == -27315 && a->offset.decimals == 2);
    assert_true(b->scale.digits == 390625 && b->scale.decimals == 8 && b->decimals == 2);
    assert_true(c->scale.digits == 1000 && c->decimals == 0);
}

static void faults_are_raw_bits(void **state) {
    (void)state;
    loaded("points:\n"
           "  a: {input: 0, type: i16, fault: [-6400, 0x8000]}\n"
           "  b: {input: 1, type: u64, fault: 0xFFFFFFFFFFFFFFFF}\n");
    assert_int_equal(point_named("a")->view.fault_count, 2);
    assert_int_equal(point_named("a")->view.faults[0], 0xE700);
    assert_int_equal(point_named("a")->view.faults[1], 0x8000);
    assert_true(point_named("b")->view.faults[0] == UINT64_MAX);
}

static void write_keys_are_read(void **state) {
    (void)state;
    loaded("protocol: {readback_delay: 2s}\n"
           "points:\n"
           "  start: {holding: 0, access: rw, format: hhmm, min: 6:00, max: '24:00', step: 30}\n"
           "  fan: {holding: 1, access: rw, zero_below: 15, volatile: true, readback_delay: 0,\n"
           "        backup: false, single_write: true, after_write: Save it.}\n"
           "  id: {holding: 2, access: rw, changes: unit_id}\n"
           "  restart: {holding: 3, access: command, sends: 0xAA, confirm: stops the pump}\n"
           "  clock: {holding: 4, access: rw, format: clock, min: 2009,\n"
           "          fields: [year, month, day, hour, minute]}\n");
    const struct point *start = point_named("start"), *fan = point_named("fan");
    assert_true(start->view.min == 360 && start->view.max == 1440 && start->view.step == 30);
    assert_true(start->backup && !start->single_write && start->readback_delay == 2 * SECOND);
    assert_true(fan->zero_below == 15 && fan->is_volatile && fan->readback_delay == 0);
    assert_true(!fan->backup && fan->single_write);
    assert_string_equal(fan->after_write, "Save it.");
    assert_true(point_named("id")->confirm && !point_named("id")->backup);
    const struct point *restart = point_named("restart");
    assert_true(restart->is_trigger && restart->sends == 170 && restart->poll == POLL_DEMAND);
    assert_string_equal(restart->confirm, "stops the pump");
    assert_true(!point_named("clock")->backup && point_named("clock")->view.min == 2009);
}

static void defaults_become_registers(void **state) {
    (void)state;
    loaded("points:\n"
           "  a: {holding: 0, type: i16, scale: 0.1, default: -0.5, typical: [1, 2.5]}\n"
           "  b: {holding: 1, bits: 4-5, enum: {2: auto}, default: auto, follows: a}\n"
           "  c: {holding: 2, type: f32, order: cdab, default: 1.5}\n"
           "  d: {holding: 4, type: string, count: 2, default: 123}\n"
           "  e: {holding: 6, pattern: '{0:char}{1}', default: [0x42, 120]}\n"
           "  f: {holding: 8, format: version, default: 1.10}\n"
           "  g: {holding: 9, format: hhmm, default: '06:30'}\n");
    assert_int_equal(point_named("a")->default_words[0], 0xFFFB);
    assert_true(point_named("a")->typical_low == 1 && point_named("a")->typical_high == 2.5);
    assert_int_equal(point_named("b")->default_words[0], 0x20);
    assert_int_equal(point_named("b")->follows, 0);
    assert_memory_equal(point_named("c")->default_words, ((uint16_t[]){0, 0x3FC0}), 4);
    assert_memory_equal(point_named("d")->default_words, ((uint16_t[]){0x3132, 0x3300}), 4);
    assert_memory_equal(point_named("e")->default_words, ((uint16_t[]){0x42, 120}), 4);
    assert_int_equal(point_named("f")->default_words[0], 0x010A);
    assert_int_equal(point_named("g")->default_words[0], 630);
}

static void files_load_as_people_save_them(void **state) {
    (void)state;
    const struct profile *profile = loaded("\xEF\xBB\xBF# 20 \xB0"
                                           "C\r\n"
                                           "line: {parity: Odd}\r\n"
                                           "\t\r\n"
                                           "protocol: {timeout: 500 ms, read_gaps: No}\r\n"
                                           "points:\r\n"
                                           "  a: &common {holding: 0x10, access: RW, volatile: yes}\r\n"
                                           "  b: {<<: *common, holding: 017}\r\n");
    assert_int_equal(profile->line.parity, PARITY_ODD);
    assert_true(profile->protocol.timeout == 500 * MILLISECOND && !profile->protocol.read_gaps);
    assert_int_equal(point_named("a")->address, 16);
    assert_true(point_named("b")->address == 17 && point_named("b")->is_volatile);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_bare_point_has_the_defaults),
        cmocka_unit_test(types_and_formats_set_the_count),
        cmocka_unit_test(single_bits_are_booleans_unless_they_have_an_enum),
        cmocka_unit_test(scales_are_exact_and_give_the_decimals),
        cmocka_unit_test(faults_are_raw_bits),
        cmocka_unit_test(write_keys_are_read),
        cmocka_unit_test(defaults_become_registers),
        cmocka_unit_test(files_load_as_people_save_them),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
