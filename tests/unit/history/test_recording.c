#include "rig.h"

static void live_points_are_recorded_on_change(void **state) {
    struct rig *rig = *state;
    rig_start(rig);
    const double values[] = {20, 20, 21.5, 21.5, 21.5, 21.5, 22};
    for (size_t i = 0; i < LENGTH(values); i++) {
        rig_put(rig, TEMPERATURE, values[i]);
        rig_put(rig, SETTING, values[i]);
        rig_wait(rig, SECOND);
    }
    assert_string_equal(rig_changes(rig, "temperature", 0), "0=20 2=21.5 6=22");
    assert_string_equal(rig->query->samples[2].unit, "°C");
    assert_string_equal(rig_changes(rig, "temperature", START + 4 * SECOND), "4=21.5 6=22");
    assert_string_equal(rig_changes(rig, "setting", 0), "");
}

static void what_is_no_measurement_is_a_gap(void **state) {
    struct rig *rig = *state;
    const struct value off = {VALUE_LABEL, 9, "off"};
    const struct reading gaps[] = {
        {.quality = QUALITY_STALE, .value = {VALUE_NUMBER, 20, "20"}},
        {.quality = QUALITY_FAULT},
        {.quality = QUALITY_UNSUPPORTED},
        {.quality = QUALITY_GOOD, .value = off},
    };
    rig_start(rig);
    rig_put_reading(rig, MODE, (struct reading){.quality = QUALITY_GOOD, .value = off});
    for (size_t i = 0; i < LENGTH(gaps); i++) {
        rig_put(rig, TEMPERATURE, 20);
        rig_wait(rig, SECOND);
        rig_put_reading(rig, TEMPERATURE, gaps[i]);
        rig_wait(rig, SECOND);
    }
    assert_string_equal(rig_changes(rig, "temperature", 0), "0=20 1=- 2=20 3=- 4=20 5=- 6=20 7=-");
    assert_string_equal(rig_changes(rig, "mode", 0), "0=9");
}

static void a_removed_device_leaves_a_gap(void **state) {
    struct rig *rig = *state;
    rig_put(rig, TEMPERATURE, 20);
    rig_start(rig);
    rig_wait(rig, 10 * SECOND);
    store_set_devices(rig->store, &rig->device, 0);
    rig_wait(rig, SECOND);
    assert_string_equal(rig_changes(rig, "temperature", 0), "0=20 11=-");
    rig_wait(rig, 10 * SECOND);
    assert_string_equal(rig_changes(rig, "temperature", 0), "0=20 11=-");
}

static void the_time_between_two_runs_is_a_gap(void **state) {
    struct rig *rig = *state;
    rig_put(rig, TEMPERATURE, 20);
    rig_start(rig);
    rig_wait(rig, 2 * SECOND);
    rig_put(rig, TEMPERATURE, 21);
    rig_wait(rig, SECOND);
    rig_stop(rig);
    rig_wait(rig, 97 * SECOND);
    rig_start(rig);
    assert_string_equal(rig_changes(rig, "temperature", 0), "0=20 2=21 3=- 100=21");
}

static void a_kill_loses_one_batch_at_most(void **state) {
    struct rig *rig = *state;
    rig_put(rig, MODE, 1);
    rig_start(rig);
    for (int second = 0; second < 24; second++) {
        rig_put(rig, TEMPERATURE, second);
        rig_wait(rig, SECOND);
    }
    rig_kill(rig);
    rig_wait(rig, 76 * SECOND);
    rig_start(rig);
    assert_string_equal(rig_changes(rig, "temperature", START + 18500 * MILLISECOND),
                        "18=18 19=19 20=- 100=23");
    assert_string_equal(rig_changes(rig, "mode", 0), "0=1 20=- 100=1");
}

static void a_jump_of_the_clock_neither_invents_nor_mixes_values(void **state) {
    struct rig *rig = *state;
    rig_put(rig, TEMPERATURE, 20);
    rig_start(rig);
    rig_wait(rig, 10 * SECOND);
    rig->now.wall += 90 * SECOND;
    rig_put(rig, TEMPERATURE, 21);
    rig_wait(rig, 10 * SECOND);
    assert_string_equal(rig_changes(rig, "temperature", 0), "0=20 10=- 100=21");

    rig->now.wall -= 90 * SECOND;
    rig_put(rig, TEMPERATURE, 22);
    for (int i = 0; i < 20; i++) {
        rig_wait(rig, 10 * SECOND);
    }
    assert_string_equal(rig_changes(rig, "temperature", 0), "0=20 10=- 20=22");
}

static void a_clock_that_is_briefly_years_ahead_drops_nothing(void **state) {
    struct rig *rig = *state;
    rig_put(rig, TEMPERATURE, 20);
    rig_start(rig);
    rig_wait(rig, HOUR - SECOND);
    rig->now.wall += 3650 * DAY;
    rig_wait(rig, MINUTE);
    rig->now.wall -= 3650 * DAY;
    rig_wait(rig, SECOND);
    assert_string_equal(rig_changes(rig, "temperature", 0), "0=20 3599=- 3660=20");
}

static void old_samples_go_but_the_value_in_force_stays(void **state) {
    struct rig *rig = *state;
    rig->config.retention = 2 * HOUR;
    rig_put(rig, MODE, 1);
    rig_start(rig);
    for (int hour = 0; hour < 5; hour++) {
        rig_put(rig, TEMPERATURE, hour);
        for (int minute = 0; minute < 60; minute++) {
            rig_wait(rig, MINUTE);
        }
    }
    rig_query(rig, "mode", 0, 0);
    assert_int_equal(rig->query->sample_count, 1);
    assert_true(rig->query->samples[0].mean == 1);
    assert_in_range(rig->query->samples[0].time, START + 2 * HOUR, START + 3 * HOUR);
    rig_query(rig, "temperature", 0, 0);
    assert_true(rig->query->samples[0].mean >= 2);
    assert_string_equal(rig_changes(rig, "temperature", START + 3 * HOUR + SECOND), "10801=3 14400=4");
}

static void record_many(struct rig *rig, int count) {
    for (int i = 0; i < count; i++) {
        rig_put(rig, TEMPERATURE, i + 0.5);
        rig_wait(rig, 20 * MILLISECOND);
    }
}

static void the_oldest_samples_go_when_the_file_is_too_large(void **state) {
    struct rig *rig = *state;
    rig->config.max_size = 100000;
    rig_start(rig);
    record_many(rig, 15000);
    assert_in_range(rig_status(rig).size, 50000, 100000);
    rig_query(rig, "temperature", 0, 0);
    assert_in_range(rig->query->sample_count, 1000, 5000);
    assert_true(rig->query->samples[rig->query->sample_count - 1].mean == 14999.5);
}

static void too_many_changes_come_in_steps(void **state) {
    struct rig *rig = *state;
    rig_start(rig);
    record_many(rig, 12000);
    struct history_query *query = rig_query(rig, "temperature", 0, 0);
    assert_int_equal(query->step, SECOND);
    assert_int_equal(query->sample_count, 241);
    assert_true(query->samples[0].min == 0.5 && query->samples[240].max == 11999.5);

    query = rig_query(rig, "temperature", 0, MILLISECOND);
    assert_int_equal(query->outcome, HISTORY_TOO_MANY_SAMPLES);
    assert_contains(query->detail.text, "10000");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        rig_test(live_points_are_recorded_on_change),
        rig_test(what_is_no_measurement_is_a_gap),
        rig_test(a_removed_device_leaves_a_gap),
        rig_test(the_time_between_two_runs_is_a_gap),
        rig_test(a_kill_loses_one_batch_at_most),
        rig_test(a_jump_of_the_clock_neither_invents_nor_mixes_values),
        rig_test(a_clock_that_is_briefly_years_ahead_drops_nothing),
        rig_test(old_samples_go_but_the_value_in_force_stays),
        rig_test(the_oldest_samples_go_when_the_file_is_too_large),
        rig_test(too_many_changes_come_in_steps),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
