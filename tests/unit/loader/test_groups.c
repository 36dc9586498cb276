// Groups, repeats and templates, and the limits on what they expand to.
#include "support.h"

static void repeats_nest_and_add_their_strides(void **state) {
    (void)state;
    const struct profile *profile =
        loaded("groups:\n"
               "  - title: Circuit <n>\n"
               "    repeat: {n: 1-2}\n"
               "    stride: 1000\n"
               "    points: {c<n>_mode: {holding: 5}}\n"
               "    groups:\n"
               "      - repeat: {day: [monday, tuesday], bit: 3-4}\n"
               "        stride: 10\n"
               "        points:\n"
               "          c<n>_<day>: {holding: 100, bits: <bit>, title: <Day> <x>}\n"
               "points: {last: {holding: 0}}\n");
    assert_int_equal(profile->point_count, 7);
    assert_string_equal(names_in((struct point_list){(uint32_t[]){0, 1, 2, 3, 6}, 5}),
                        "c1_mode c1_monday c1_tuesday c2_mode last");
    const struct point *point = point_named("c2_tuesday");
    assert_true(point->address == 1110 && point->first_bit == 4);
    assert_string_equal(point->title, "Tuesday <x>");
    assert_string_equal(point->group, "Circuit 2");
}

static void constraints_and_thermostats_repeat(void **state) {
    (void)state;
    const struct profile *profile =
        loaded("groups:\n"
               "  - repeat: {n: 1-2}\n"
               "    stride: 2\n"
               "    points: {a<n>: {holding: 0}, b<n>: {holding: 1}}\n"
               "    constraints: [{order: [a<n>, b<n>]}]\n"
               "    thermostats: {zone<n>: {temperature: a<n>, setpoint: b<n>}}\n");
    assert_true(profile->constraint_count == 2 && profile->thermostat_count == 2);
    assert_string_equal(names_in(profile->constraints[1].order), "a2 b2");
    assert_string_equal(profile->thermostats[1].name, "zone2");
}

static void own_keys_win_over_templates_and_those_over_defaults(void **state) {
    (void)state;
    loaded(
        "templates:\n"
        "  base: {unit: base, description: base, cases: [{when: {flag: true}, unit: second}]}\n"
        "  first: {like: base, title: first, class: first, max: 9}\n"
        "  second: {class: second}\n"
        "points: {flag: {coil: 0}}\n"
        "groups:\n"
        "  - defaults: {unit: group, level: expert, poll: once, cases: [{when: {flag: true}, unit: first}]}\n"
        "    groups:\n"
        "      - defaults: {poll: setting}\n"
        "        points:\n"
        "          a: {holding: 0, like: [first, second], title: own, max: null,\n"
        "              cases: [{when: {flag: true}, unit: third}]}\n");
    const struct point *point = point_named("a");
    assert_string_equal(point->title, "own");
    assert_string_equal(point->class, "second");
    assert_string_equal(point->view.unit, "base");
    assert_true(point->level == LEVEL_EXPERT && point->poll == POLL_SETTING);
    assert_false(point->view.max == 9);
    assert_int_equal(point->case_count, 3);
    assert_string_equal(point->cases[0].view.unit, "first");
    assert_string_equal(point->cases[1].view.unit, "second");
    assert_string_equal(point->cases[2].view.unit, "third");
}

static void inherited_keys_that_do_not_suit_a_point_are_ignored(void **state) {
    (void)state;
    loaded("groups:\n"
           "  - defaults: {access: rw, type: i16, scale: 0.1, poll: setting, confirm: stops it,\n"
           "               present: {relay: true}, cases: [{when: {relay: true}, locked: release it}]}\n"
           "    points:\n"
           "      relay: {coil: 0}\n"
           "      sensor: {input: 0}\n"
           "      restart: {holding: 0, access: command}\n");
    assert_true(point_named("relay")->type == TYPE_BOOL && point_named("relay")->present.count == 0);
    const struct point *sensor = point_named("sensor");
    assert_true(sensor->access == ACCESS_RO && !sensor->confirm && sensor->case_count == 0);
    assert_int_equal(sensor->present.count, 1);
    assert_int_equal(point_named("restart")->poll, POLL_DEMAND);
}

static void repeated_points_share_their_parts(void **state) {
    (void)state;
    loaded(
        "groups: [{repeat: {n: 1-2}, stride: 1, points: {p<n>: {input: 0, title: Mode, enum: {0: off}}}}]");
    assert_ptr_equal(point_named("p1")->labels, point_named("p2")->labels);
    assert_ptr_equal(point_named("p1")->title, point_named("p2")->title);
}

#define FULL "groups: [{repeat: {n: 1-20000}, stride: 1, points: {p<n>: {holding: 0, access: rw}}}]\n"

static void twenty_thousand_points_are_the_limit(void **state) {
    (void)state;
    assert_int_equal(loaded(FULL)->point_count, 20000);
    assert_int_equal(point_named("p20000")->address, 19999);
    assert_contains(refused(FULL "points: {one_more: {input: 0}}"), "limit of 20000 points");
}

// Without a bound, each of these would take hours or all memory.
static void small_files_cannot_ask_for_endless_work(void **state) {
    (void)state;
    static const struct mistake mistakes[] = {
        {"groups: [{repeat: {n: 0-2000000000}, points: {p<n>: {input: 0}}}]", "limit of 20000 points"},
        {"groups: [{repeat: {a: 1-9999}, groups: [{repeat: {b: 1-9999}, points: {p<a>_<b>: {input: 0}}}]}]",
         "limit of 20000 points"},
        {"groups: [{repeat: {a: 1-9999}, groups: [{repeat: {b: 1-9999}, groups: [{repeat: {c: 1-9999}}]}]}]",
         "grows past the limit"},
        {"groups: [{repeat: {n: 1-20000}, points: {p<n>: {holding: 0, access: rw}}}]",
         "grows past the limit"},
        {"templates: {a: {like: [a, a, a, a, a, a, a, a]}}\npoints: {p: {input: 0, like: a}}", "in a circle"},
    };
    assert_each_refused(mistakes, LENGTH(mistakes));
}

static void variables_cannot_grow_without_end(void **state) {
    (void)state;
    struct buffer yaml = {0};
    buffer_add_text(&yaml, "groups: [{repeat: {v: [some_text]}, ");
    for (int depth = 0; depth < 12; depth++) {
        buffer_add_text(&yaml, "groups: [{repeat: {v: [<v><v><v><v><v><v><v><v><v><v>]}, ");
    }
    for (int depth = 0; depth <= 12; depth++) {
        buffer_add_text(&yaml, "}]");
    }
    assert_contains(refused(yaml.data), "grows past the limit");
    buffer_release(&yaml);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(repeats_nest_and_add_their_strides),
        cmocka_unit_test(constraints_and_thermostats_repeat),
        cmocka_unit_test(own_keys_win_over_templates_and_those_over_defaults),
        cmocka_unit_test(inherited_keys_that_do_not_suit_a_point_are_ignored),
        cmocka_unit_test(repeated_points_share_their_parts),
        cmocka_unit_test(twenty_thousand_points_are_the_limit),
        cmocka_unit_test(small_files_cannot_ask_for_endless_work),
        cmocka_unit_test(variables_cannot_grow_without_end),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
