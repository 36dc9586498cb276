// Conditions, cases and constraints, and the lists that follow from them.
#include "support.h"

// Which of the codes from -3 to 6 pass, as a row of x and dots.
static const char *passing(const char *keys, const char *test) {
    static char row[11];
    char yaml[300];
    text_print(yaml, sizeof(yaml), "points: {a: {holding: 0, %s}, b: {input: 0, present: {a: %s}}}", keys,
               test);
    const struct matcher *matcher = &loaded(yaml)->points[1].present.tests[0].matcher;
    for (int code = -3; code <= 6; code++) {
        row[code + 3] = matcher_accepts(matcher, code) ? 'x' : '.';
    }
    return row;
}

static void tests_are_written_in_values_and_kept_in_codes(void **state) {
    (void)state;
    assert_string_equal(passing("type: i16", "[-2, 0x3]"), ".x....x...");
    assert_string_equal(passing("type: i16", "any"), "xxxxxxxxxx");
    assert_string_equal(passing("type: i16", "{not: any}"), "..........");
    assert_string_equal(passing("type: i16", "{not: {min: 0}}"), "xxx.......");
    assert_string_equal(passing("type: i16", "[{max: -3}, 6]"), "x........x");
    assert_string_equal(passing("scale: 0.1", "0.3"), "......x...");
    assert_string_equal(passing("scale: 0.1, offset: 20", "{min: 20.05, max: 20.3}"), "....xxx...");
    assert_string_equal(passing("scale: -2", "{min: -7, max: -2}"), "....xxx...");
    assert_string_equal(passing("bits: 3", "yes"), "....x.....");
    assert_string_equal(passing("enum: {1: off, 2: on, 5: on}", "on"), ".....x..x.");
    assert_string_equal(passing("enum: {1: 2, 2: 4}", "2"), "....x.....");
    assert_string_equal(passing("enum: {1: off}", "[off, 6]"), "....x....x");
    assert_string_equal(passing("labels: {4: off}", "{not: off}"), "xxxxxxx.xx");
    assert_string_equal(passing("format: half_hours", "{min: '01:15', max: '02:00'}"), "......xx..");
    assert_string_equal(passing("format: version", "{min: 0.05}"), "........xx");
}

static void a_case_names_the_parts_that_it_replaces(void **state) {
    (void)state;
    loaded("points:\n"
           "  flag: {coil: 0}\n"
           "  a:\n"
           "    {holding: 0, scale: 0.1, access: rw, cases: [\n"
           "      {when: {flag: true}, unit: F, min: 41, max: 104, step: 1},\n"
           "      {unless: {flag: true}, scale: 0.001, fault: [1]},\n"
           "      {decimals: 3},\n"
           "      {offset: 0.25}]}\n");
    const struct point_case *cases = point_named("a")->cases;
    assert_int_equal(cases[0].parts, VIEW_UNIT | VIEW_MIN | VIEW_MAX | VIEW_STEP);
    assert_true(cases[0].when.count == 1 && cases[0].unless.count == 0 && cases[0].view.max == 104);
    assert_int_equal(cases[1].parts, VIEW_SCALE | VIEW_FAULTS);
    assert_true(cases[1].when.count == 0 && cases[1].unless.count == 1 && cases[1].view.decimals == 3);
    assert_true(cases[2].parts == VIEW_SCALE && cases[2].view.scale.decimals == 1);
    assert_true(cases[3].parts == (VIEW_SCALE | VIEW_OFFSET) && cases[3].view.decimals == 2);
}

static void refusals_have_the_devices_exception(void **state) {
    (void)state;
    loaded("protocol: {invalid_value_exception: 4}\n"
           "points:\n"
           "  a:\n"
           "    {holding: 0, enum: {0: manual, 1: auto}, access: rw, cases: [\n"
           "      {writing: manual, invalid: only at the panel},\n"
           "      {when: {a: manual}, locked: release it},\n"
           "      {when: {a: manual}, wrong_state: stop it, exception: 0x31}]}\n");
    const struct point_case *cases = point_named("a")->cases;
    assert_true(cases[0].refusal == REFUSAL_INVALID && cases[0].exception == 4);
    assert_string_equal(cases[0].reason, "only at the panel");
    assert_true(matcher_accepts(&cases[0].writing, 0) && !matcher_accepts(&cases[0].writing, 1));
    assert_true(cases[1].refusal == REFUSAL_LOCKED && cases[1].exception == 0);
    assert_true(matcher_accepts(&cases[1].writing, 0) && matcher_accepts(&cases[1].writing, 1));
    assert_true(cases[2].refusal == REFUSAL_WRONG_STATE && cases[2].exception == 0x31);
}

static void cells_are_sorted_and_know_their_points(void **state) {
    (void)state;
    const struct profile *profile = loaded("points:\n"
                                           "  wide: {holding: 65534, type: u32}\n"
                                           "  low: {holding: 65535}\n"
                                           "  early: {holding: 2}\n"
                                           "  relay: {coil: 9}\n");
    assert_int_equal(profile->cell_count, 4);
    assert_true(point_named("relay")->cell == 0 && point_named("early")->cell == 1);
    assert_true(point_named("wide")->cell == 2 && point_named("low")->cell == 3);
    assert_string_equal(names_in(profile_cell(profile, TABLE_HOLDING, 65535)->points), "wide low");
    assert_string_equal(names_in((struct point_list){profile->by_name, 4}), "early low relay wide");
}

static void reads_need_only_what_changes_a_reading(void **state) {
    (void)state;
    loaded("points:\n"
           "  model: {input: 0}\n"
           "  unit: {coil: 0}\n"
           "  lock: {coil: 1}\n"
           "  a:\n"
           "    {holding: 0, access: rw, present: {model: 1}, cases: [\n"
           "      {when: {unit: true, model: 1}, unit: F},\n"
           "      {when: {a: 9}, faulty: true},\n"
           "      {when: {lock: true}, max: 5, locked: release it}]}\n"
           "  b: {input: 1, cases: [{unless: {unit: true}, absent: true}]}\n");
    assert_string_equal(names_in(point_named("a")->read_needs), "model unit");
    assert_string_equal(names_in(point_named("a")->write_needs), "unit model lock");
    assert_string_equal(names_in(point_named("unit")->needed_by), "a b");
    assert_string_equal(names_in(point_named("lock")->needed_by), "");
    assert_string_equal(names_in(point_named("b")->write_needs), "");
}

static void writes_need_their_partners_and_form_sets(void **state) {
    (void)state;
    const struct profile *profile =
        loaded("groups:\n"
               "  - defaults: {access: rw}\n"
               "    points:\n"
               "      alone: {holding: 9}\n"
               "      bit0: {holding: 8, bits: 0}\n"
               "      low: {holding: 0}\n"
               "      target: {holding: 1}\n"
               "      high: {holding: 2, access: ro}\n"
               "      bit1: {holding: 8, bits: 1}\n"
               "      bit2: {holding: 8, bits: 2, access: ro}\n"
               "      reset: {holding: 8, access: command}\n"
               "constraints:\n"
               "  - {order: [low, target, high], drags: target}\n"
               "  - {order: [low, high], gap: 5, strict: true, when: {bit1: true}}\n");
    assert_true(profile->constraints[0].drags == 3 && profile->constraints[0].gap == 0);
    assert_true(profile->constraints[1].drags == NO_POINT && profile->constraints[1].gap == 5);
    assert_true(profile->constraints[1].strict && !profile->constraints[0].strict);
    assert_string_equal(names_in(point_named("low")->write_needs), "target high bit1");
    assert_string_equal(names_in(point_named("bit0")->write_needs), "bit1");
    assert_true(point_named("high")->constraints.count == 2 &&
                point_named("high")->constraints.items[1] == 1);
    assert_int_equal(point_named("target")->constraints.count, 1);
    static const uint32_t sets[] = {0, 1, 1, 1, 1, 1, 6, 1};
    for (size_t i = 0; i < LENGTH(sets); i++) {
        assert_int_equal(profile->points[i].rule_set, sets[i]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tests_are_written_in_values_and_kept_in_codes),
        cmocka_unit_test(a_case_names_the_parts_that_it_replaces),
        cmocka_unit_test(refusals_have_the_devices_exception),
        cmocka_unit_test(cells_are_sorted_and_know_their_points),
        cmocka_unit_test(reads_need_only_what_changes_a_reading),
        cmocka_unit_test(writes_need_their_partners_and_form_sets),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
