#include "rig.h"

static const char small[] = "points: {a: {holding: 0}, b: {holding: 500, poll: setting},"
                            " c: {holding: 1000, poll: once}, d: {holding: 1500, poll: demand}}";

// Eight units with holding 0-5, 8-11, 17-27, 30, 35 and 40, and two inputs.
static struct rig *create_workload(const char *interval) {
    struct buffer profile = {0}, devices = {0};
    buffer_add_text(&profile, "points: {i0: {input: 0}, i1: {input: 1}, s: {holding: 900, poll: setting}");
    for (int at = 0; at <= 40; at++) {
        if (at <= 5 || (at >= 8 && at <= 11) || (at >= 17 && at <= 27) || (at >= 30 && at % 5 == 0)) {
            buffer_print(&profile, ", h%d: {holding: %d}", at, at);
        }
    }
    buffer_add_text(&profile, "}");
    for (int unit = 1; unit <= 8; unit++) {
        buffer_print(&devices, "u%d: {profile: p, bus: b, unit_id: %d, interval: %s},", unit, unit, interval);
    }
    struct rig *rig = rig_create(profile.data, devices.data);
    buffer_release(&profile);
    buffer_release(&devices);
    return rig;
}

TEST(test_a_day_of_polling_stays_on_its_grid) {
    struct rig *rig = rig_create(small, "x: {profile: p, bus: b}");
    rig_run(rig, DAY / 2 - SECOND / 2);
    rig->now.wall -= DAY;
    rig_run(rig, DAY / 2);
    const unsigned *reads = rig->units[1].reads_of;
    assert_int_equal(reads[0], 86400);
    assert_int_equal(reads[500], 1440);
    assert_int_equal(reads[1000], 1);
    assert_int_equal(reads[1500], 0);
    assert_int_equal(rig->units[1].writes + rig->bus.missed, 0);
    assert_shows(rig, 1, "d", "pending", "null");
    rig_destroy(rig);
}

TEST(test_points_take_the_periods_that_the_configuration_gives) {
    struct rig *rig = rig_create(small, "x: {profile: p, bus: b, points: {a: off, b: 250ms, d: 5s}}");
    rig_run(rig, MINUTE - SECOND / 10);
    const unsigned *reads = rig->units[1].reads_of;
    assert_int_equal(reads[0], 0);
    assert_int_equal(reads[500], 240);
    assert_int_equal(reads[1500], 12);
    rig_destroy(rig);
}

TEST(test_flat_out_polling_reaches_the_limit_of_the_wire) {
    struct rig *rig = create_workload("0");
    rig_run(rig, 657500 * MILLISECOND);
    for (int unit = 1; unit <= 8; unit++) {
        assert_in_range(rig->units[unit].reads_of[0], 995, 1001);
    }
    rig_destroy(rig);
}

TEST(test_a_dead_unit_costs_little_and_is_back_within_15_seconds) {
    struct rig *rig = create_workload("0");
    rig_run(rig, 2 * SECOND);
    rig->units[8].dead = true;
    rig_run(rig, MINUTE);
    assert_int_equal(device_state(rig_device(rig, 8)), DEVICE_OFFLINE);
    assert_shows(rig, 8, "h0", "stale", "0");
    unsigned rounds = rig->units[1].reads_of[0], probes = rig->units[8].requests;
    rig_run(rig, 575300 * MILLISECOND);
    assert_in_range(rig->units[1].reads_of[0] - rounds, 955, 1000);
    assert_in_range(rig->units[8].requests - probes, 38, 45);

    for (probes = rig->units[8].requests; rig->units[8].requests == probes;) {
        rig_run(rig, MILLISECOND);
    }
    rig->units[8].dead = false;
    rig->units[8].words[TABLE_HOLDING][0] = 7;
    rig_run(rig, 14500 * MILLISECOND);
    assert_shows(rig, 8, "h0", "good", "7");
    rig_destroy(rig);
}

TEST(test_an_overloaded_bus_favours_live_points_and_starves_nothing) {
    struct rig *rig = create_workload("100ms");
    rig_run(rig, 10 * MINUTE - 10 * SECOND);
    for (int unit = 1; unit <= 8; unit++) {
        assert_in_range(rig->units[unit].reads_of[0], 850, 930);
        assert_int_equal(rig->units[unit].reads_of[900], 10);
    }
    assert_true(rig->bus.behind && rig->bus.missed > 0);
    rig_destroy(rig);
}

TEST(test_a_request_interval_holds_for_polls_retries_probes_and_writes) {
    struct rig *rig = rig_create("{protocol: {request_interval: 1s}, points: {a: {holding: 0}, b: {input: 0},"
                                 " s: {holding: 500, access: rw, poll: setting}}}",
                                 "x: {profile: p, bus: b}");
    rig->units[1].last_heard = rig->now.mono;
    rig_run(rig, 20 * SECOND);
    assert_shows(rig, 1, "s", "good", "0");
    assert_int_equal(rig_write(rig, 1, PAIRS("s=5")), OUTCOME_OK);
    rig->units[1].dead = true;
    rig_run(rig, MINUTE);
    rig->units[1].dead = false;
    rig_run(rig, MINUTE);
    assert_shows(rig, 1, "s", "good", "5");
    assert_in_range(rig->units[1].least_gap, SECOND, 1100 * MILLISECOND);
    assert_int_equal(rig->bus.missed, 0);
    rig_destroy(rig);
}

static void expect_good(struct rig *rig) {
    assert_int_equal(rig_reading(rig, 1, "a").quality, QUALITY_GOOD);
}

TEST(test_a_busy_unit_is_asked_again_with_no_gap_in_its_values) {
    struct rig *rig = rig_create(small, "x: {profile: p, bus: b}");
    rig_run(rig, 1500 * MILLISECOND);
    rig->after_reply = expect_good;
    rig->units[1].busy_for = 2;
    rig->units[1].words[TABLE_HOLDING][0] = 9;
    rig_run(rig, SECOND);
    assert_shows(rig, 1, "a", "good", "9");

    rig->after_reply = NULL;
    rig->units[1].busy_for = 1000;
    rig_run(rig, 10 * SECOND);
    assert_shows(rig, 1, "a", "stale", "9");
    assert_int_equal(device_state(rig_device(rig, 1)), DEVICE_ONLINE);
    assert_in_range(1000 - rig->units[1].busy_for, 10, 50);
    rig_destroy(rig);
}

TEST(test_a_missing_link_is_tried_now_and_then_for_all_units) {
    struct rig *rig = create_workload("1s");
    rig->unplugged = true;
    rig_run(rig, MINUTE);
    assert_in_range(rig->open_attempts, 10, 25);
    assert_int_equal(device_state(rig_device(rig, 5)), DEVICE_OFFLINE);
    rig->unplugged = false;
    rig_run(rig, 7 * SECOND);
    for (uint8_t unit = 1; unit <= 8; unit++) {
        assert_shows(rig, unit, "h40", "good", "0");
    }
    rig_destroy(rig);
}

TEST(test_a_speed_that_the_adapter_lacks_takes_only_its_own_device_offline) {
    struct rig *rig = rig_create("points: {a: {holding: 0}}",
                                 "x: {profile: p, bus: b, baud: 76800}, y: {profile: p, bus: b, unit_id: 2}");
    rig->lacking_baud = 76800;
    rig_run(rig, MINUTE);
    assert_int_equal(device_state(rig_device(rig, 1)), DEVICE_OFFLINE);
    assert_int_equal(rig->units[2].requests, 60);
    rig_destroy(rig);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_a_day_of_polling_stays_on_its_grid),
        cmocka_unit_test(test_points_take_the_periods_that_the_configuration_gives),
        cmocka_unit_test(test_flat_out_polling_reaches_the_limit_of_the_wire),
        cmocka_unit_test(test_a_dead_unit_costs_little_and_is_back_within_15_seconds),
        cmocka_unit_test(test_an_overloaded_bus_favours_live_points_and_starves_nothing),
        cmocka_unit_test(test_a_request_interval_holds_for_polls_retries_probes_and_writes),
        cmocka_unit_test(test_a_busy_unit_is_asked_again_with_no_gap_in_its_values),
        cmocka_unit_test(test_a_missing_link_is_tried_now_and_then_for_all_units),
        cmocka_unit_test(test_a_speed_that_the_adapter_lacks_takes_only_its_own_device_offline),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
