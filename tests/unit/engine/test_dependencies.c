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

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_a_value_may_depend_on_a_measurement_that_never_stands_still),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
