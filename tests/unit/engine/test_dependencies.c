#include "rig.h"

#define ONE "x: {profile: p, bus: b}"

static void let_flow_waver(struct rig *rig) {
    uint16_t *flow = &rig->units[1].words[TABLE_HOLDING][500];
    *flow = *flow ? *flow % 100 + 1 : 0;
}

TEST(test_a_value_may_depend_on_a_measurement_that_never_stands_still) {
    struct rig *rig = rig_create("points: {flow: {holding: 500},"
                                 " t: {holding: 0, cases: [{when: {flow: 0}, faulty: true}]}}",
                                 ONE);
    struct fake *unit = &rig->units[1];
    unit->words[TABLE_HOLDING][500] = 1;
    rig->after_reply = let_flow_waver;
    rig_run(rig, 1500 * MILLISECOND);
    assert_shows(rig, 1, "t", "good", "0");
    unsigned requests = unit->requests;
    rig_run(rig, 10 * SECOND);
    assert_int_equal(unit->requests - requests, 20);

    unit->words[TABLE_HOLDING][500] = 0;
    rig_run(rig, SECOND);
    assert_shows(rig, 1, "t", "fault", "null");
    rig_destroy(rig);
}

TEST(test_a_point_that_is_absent_by_its_own_value_is_still_read) {
    struct rig *rig = rig_create("points: {f: {holding: 500, type: bool}, t: {holding: 0, cases: ["
                                 " {when: {f: true}, unit: °F}, {unless: {t: {max: 200}}, absent: true}]}}",
                                 ONE);
    rig_run(rig, 2 * SECOND);
    assert_shows(rig, 1, "t", "good", "0");
    rig->units[1].words[TABLE_HOLDING][0] = 999;
    rig_run(rig, 2 * SECOND);
    assert_shows(rig, 1, "t", "unsupported", "null");
    rig->units[1].words[TABLE_HOLDING][0] = 20;
    rig_run(rig, 2 * SECOND);
    assert_shows(rig, 1, "t", "good", "20");
    rig_destroy(rig);
}

static const char switched[] = "points: {f: {holding: 500, type: bool},"
                               " t: {holding: 0, unit: °C, cases: [{when: {f: true}, unit: °F}]}}";

TEST(test_a_unit_switch_that_is_refused_for_a_while_does_not_change_the_unit) {
    struct rig *rig = rig_create(switched, ONE);
    struct fake *unit = &rig->units[1];
    unit->words[TABLE_HOLDING][500] = 1;
    rig_run(rig, 2 * SECOND);
    unit->missing[500] = true;
    rig_run(rig, 5 * SECOND);
    assert_string_equal(rig_reading(rig, 1, "t").unit, "°F");
    assert_shows(rig, 1, "t", "stale", "0");
    unit->missing[500] = false;
    rig_run(rig, 15 * SECOND);
    assert_shows(rig, 1, "t", "good", "0");
    rig_destroy(rig);
}

TEST(test_a_refused_unit_switch_is_asked_for_again_though_it_is_left_out) {
    struct rig *rig = rig_create(switched, "x: {profile: p, bus: b, points: {f: off}}");
    struct fake *unit = &rig->units[1];
    unit->words[TABLE_HOLDING][500] = 1;
    unit->missing[500] = true;
    rig_run(rig, MINUTE);
    unit->missing[500] = false;
    rig_run(rig, HOUR);
    assert_string_equal(rig_reading(rig, 1, "t").unit, "°F");
    rig_destroy(rig);
}

TEST(test_another_master_is_not_answered_from_a_value_that_is_no_longer_read) {
    struct rig *rig =
        rig_create("{protocol: {request_interval: 100ms}, points: {f: {holding: 500, type: bool},"
                   " t: {holding: 0, unit: °C, cases: [{when: {f: true}, unit: °F}]}}}",
                   ONE);
    struct fake *unit = &rig->units[1];
    rig_run(rig, 2 * SECOND);
    unit->missing[500] = true;
    rig_run(rig, 5 * SECOND);
    unit->words[TABLE_HOLDING][0] = 7;
    rig_run(rig, 2 * SECOND);
    struct job *job = job_create_register_read(rig_device(rig, 1), TABLE_HOLDING, 0, 1);
    job->done = rig_mark_done;
    bus_accept(&rig->bus, job, rig->now);
    rig_await(rig, job);
    assert_int_equal(job->words[0], 7);
    job_destroy(job);
    rig_destroy(rig);
}

TEST(test_a_switch_is_followed_though_another_point_reads_half_of_it) {
    struct rig *rig =
        rig_create("points: {f: {holding: 500, type: u32, poll: setting}, low: {holding: 501},"
                   " t: {holding: 0, poll: setting, unit: °C, cases: [{when: {f: 1}, unit: °F}]}}",
                   ONE);
    rig_run(rig, 2 * SECOND);
    rig->units[1].words[TABLE_HOLDING][501] = 1;
    rig_run(rig, 10 * MINUTE);
    assert_shows(rig, 1, "t", "good", "0");
    assert_string_equal(rig_reading(rig, 1, "t").unit, "°F");
    rig_destroy(rig);
}

TEST(test_a_refused_point_is_asked_for_as_soon_as_it_becomes_present) {
    struct rig *rig = rig_create(
        "points: {fitted: {holding: 500, type: bool}, t: {holding: 0, present: {fitted: true}}}", ONE);
    struct fake *unit = &rig->units[1];
    unit->missing[0] = true;
    unit->words[TABLE_HOLDING][500] = 1;
    rig_run(rig, 5 * SECOND);
    unit->words[TABLE_HOLDING][500] = 0;
    rig_run(rig, 5 * SECOND);
    unit->missing[0] = false;
    unit->words[TABLE_HOLDING][500] = 1;
    rig_run(rig, 5 * SECOND);
    assert_shows(rig, 1, "t", "good", "0");
    rig_destroy(rig);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_a_value_may_depend_on_a_measurement_that_never_stands_still),
        cmocka_unit_test(test_a_point_that_is_absent_by_its_own_value_is_still_read),
        cmocka_unit_test(test_a_unit_switch_that_is_refused_for_a_while_does_not_change_the_unit),
        cmocka_unit_test(test_a_refused_unit_switch_is_asked_for_again_though_it_is_left_out),
        cmocka_unit_test(test_another_master_is_not_answered_from_a_value_that_is_no_longer_read),
        cmocka_unit_test(test_a_switch_is_followed_though_another_point_reads_half_of_it),
        cmocka_unit_test(test_a_refused_point_is_asked_for_as_soon_as_it_becomes_present),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
