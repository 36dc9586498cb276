#include "rig.h"

#define COUNTER "n: {holding: 9, read_clears: true}"

// Register 9 is cleared by a read, also if the reply is lost.
static void clear_on_read(struct rig *rig) {
    struct fake *unit = &rig->units[1];
    unit->words[TABLE_HOLDING][9] *= unit->reads_of[9] == 0;
}

static struct rig *create(const char *profile) {
    struct rig *rig = rig_create(profile, "x: {profile: p, bus: b}");
    rig->units[1].words[TABLE_HOLDING][9] = 3;
    rig->after_reply = clear_on_read;
    rig_run(rig, 1500 * MILLISECOND);
    return rig;
}

static void expect_one_try(const char *profile) {
    struct rig *rig = create(profile);
    rig->units[1].loses_data = 1;
    assert_int_equal(rig_read(rig, 1, "n"), OUTCOME_UNAVAILABLE);
    assert_int_equal(rig->units[1].reads_of[9], 1);
    assert_shows(rig, 1, "n", "pending", "null");
    assert_int_equal(rig_read(rig, 1, "n"), OUTCOME_OK);
    rig_destroy(rig);
}

TEST(test_a_lost_reply_is_not_replaced_by_what_the_read_has_left) {
    expect_one_try("points: {a: {holding: 0}, " COUNTER "}");
    expect_one_try("points: {" COUNTER "}");
}

TEST(test_a_change_of_unit_does_not_repeat_the_read) {
    struct rig *rig = create("points: {f: {holding: 500, type: bool, poll: setting},"
                             " n: {holding: 9, read_clears: true, cases: [{when: {f: true}, unit: gal}]}}");
    rig->units[1].words[TABLE_HOLDING][500] = 1;
    assert_int_equal(rig_read(rig, 1, "n"), OUTCOME_OK);
    assert_shows(rig, 1, "n", "good", "3");
    assert_string_equal(rig_reading(rig, 1, "n").unit, "gal");
    rig_destroy(rig);
}

TEST(test_all_that_one_read_clears_is_shown) {
    struct rig *rig = create("points: {a: {holding: 9, bits: 0, read_clears: true},"
                             " b: {holding: 9, bits: 1, read_clears: true}}");
    assert_int_equal(rig_read(rig, 1, "a"), OUTCOME_OK);
    assert_shows(rig, 1, "b", "good", "true");
    rig_destroy(rig);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_a_lost_reply_is_not_replaced_by_what_the_read_has_left),
        cmocka_unit_test(test_a_change_of_unit_does_not_repeat_the_read),
        cmocka_unit_test(test_all_that_one_read_clears_is_shown),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
