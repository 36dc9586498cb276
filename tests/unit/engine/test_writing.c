#include "rig.h"

#include "profile/calendar.h"

#include <math.h>
#include <stdlib.h>

#define TWO "x: {profile: p, bus: b, interval: 0}, y: {profile: p, bus: b, unit_id: 2, interval: 0}"

static const char profile[] = "points: {a: {holding: 0}, s: {holding: 200, access: rw, poll: setting},"
                              " v: {holding: 400, access: rw, poll: setting, volatile: true},"
                              " slow: {holding: 600, access: rw, poll: setting, readback_delay: 3s},"
                              " go: {holding: 800, access: command, sends: 1}}";

TEST(test_a_write_takes_the_next_frames_of_a_saturated_bus) {
    struct rig *rig = rig_create(profile, TWO);
    rig_run(rig, 5 * SECOND);
    unsigned others = rig->units[2].requests, own = rig->units[1].requests;
    struct job *job = rig_submit(rig, 1, PAIRS("s=1"));
    while (!rig->units[1].writes) {
        rig_run(rig, MICROSECOND);
    }
    assert_int_equal(rig->units[2].requests, others);
    assert_int_equal(rig->units[1].requests - own, 2);
    rig_destroy(rig);
    assert_int_equal(job->outcome, OUTCOME_OK);
    job_destroy(job);
}

TEST(test_a_write_overtakes_a_long_read_of_its_device) {
    struct rig *rig = rig_create(profile, "x: {profile: p, bus: b}");
    rig_run(rig, 1500 * MILLISECOND);
    struct job *read = job_create_register_read(rig_device(rig, 1), TABLE_HOLDING, 1000, 2000);
    read->done = rig_mark_done;
    bus_accept(&rig->bus, read, rig->now);
    rig_run(rig, 200 * MILLISECOND);
    assert_int_equal(rig_write(rig, 1, PAIRS("s=1")), OUTCOME_OK);
    assert_null(read->context);
    rig_run(rig, 10 * SECOND);
    assert_true(read->context && read->outcome == OUTCOME_OK);
    job_destroy(read);
    rig_destroy(rig);
}

TEST(test_a_stream_of_writes_leaves_polling_half_the_bus) {
    struct rig *rig = rig_create(profile, TWO);
    struct job *jobs[200];
    rig_run(rig, 5 * SECOND);
    unsigned before[] = {rig->units[1].reads_of[0], rig->units[2].reads_of[0]};
    for (size_t i = 0; i < LENGTH(jobs); i++) {
        jobs[i] = rig_submit(rig, 1, PAIRS("v=1"));
    }
    while (!jobs[LENGTH(jobs) - 1]->context) {
        rig_run(rig, MILLISECOND);
    }
    unsigned own = rig->units[1].reads_of[0] - before[0], others = rig->units[2].reads_of[0] - before[1];
    assert_true(own > 150 && others > 150);
    assert_in_range(own + others, 380, 800);
    for (size_t i = 0; i < LENGTH(jobs); i++) {
        assert_int_equal(jobs[i]->outcome, OUTCOME_OK);
        job_destroy(jobs[i]);
    }
    rig_destroy(rig);
}

TEST(test_a_slow_write_holds_up_no_poll) {
    struct rig *rig = rig_create(profile, TWO);
    rig_run(rig, 5 * SECOND);
    mono_time began = rig->now.mono;
    unsigned polls = rig->units[1].reads_of[0] + rig->units[2].reads_of[0];
    assert_int_equal(rig_write(rig, 1, PAIRS("slow=1")), OUTCOME_OK);
    assert_in_range(rig->now.mono - began, 3 * SECOND, 3200 * MILLISECOND);
    assert_true(rig->units[1].reads_of[0] + rig->units[2].reads_of[0] - polls > 160);
    rig_destroy(rig);
}

TEST(test_the_budget_allows_a_burst_and_then_one_write_in_five_minutes) {
    struct rig *rig = rig_create(profile, "x: {profile: p, bus: b}");
    for (int i = 0; i < 30; i++) {
        assert_int_equal(rig_write(rig, 1, i % 2 ? PAIRS("s=2") : PAIRS("s=1")), OUTCOME_OK);
    }
    assert_int_equal(rig_write(rig, 1, PAIRS("s=3")), OUTCOME_WRITE_BUDGET);
    assert_int_equal(rig_write(rig, 1, PAIRS("s=2")), OUTCOME_OK);
    rig_run(rig, 5 * MINUTE);
    assert_int_equal(rig_write(rig, 1, PAIRS("s=3")), OUTCOME_OK);
    assert_int_equal(rig_write(rig, 1, PAIRS("s=4")), OUTCOME_WRITE_BUDGET);
    assert_int_equal(rig->units[1].writes, 31);
    rig_destroy(rig);
}

TEST(test_a_lost_reply_is_settled_by_reading_and_a_command_is_not_repeated) {
    struct rig *rig = rig_create(profile, "x: {profile: p, bus: b}");
    struct fake *unit = &rig->units[1];
    unit->loses_acks = 2;
    assert_int_equal(rig_write(rig, 1, PAIRS("s=1")), OUTCOME_OK);
    assert_int_equal(rig_write(rig, 1, PAIRS("go=true")), OUTCOME_NO_REPLY);
    assert_int_equal(unit->writes, 2);
    unit->drops_writes = true;
    assert_int_equal(rig_write(rig, 1, PAIRS("s=2")), OUTCOME_NOT_APPLIED);
    assert_int_equal(unit->writes, 3);
    rig_destroy(rig);
}

static double clock_error;

// The unit's clock runs `clock_error` seconds ahead of the host's. Setting it starts a new minute.
static void run_clock(struct rig *rig, struct fake *unit, const struct query *query) {
    const struct point *point = &rig_device(rig, 1)->profile->points[0];
    double host = calendar_local_seconds(rig->now.wall);
    struct value set;
    if (query->writes) {
        assert_true(calendar_decode(point, query->words, &set));
        clock_error = set.number - host;
    }
    calendar_put(point, (int64_t)(host + clock_error), unit->words[TABLE_HOLDING]);
}

static void expect_clock_kept(const char *fields) {
    char *yaml = text_format(
        "points: {clock: {holding: 0, format: clock, access: rw, poll: setting, fields: [%s]}}", fields);
    struct rig *rig = rig_create(yaml, "x: {profile: p, bus: b, clock_sync: true}");
    rig->before_reply = run_clock;
    clock_error = -4000;
    rig_host_is_synchronised = false;
    rig_run(rig, HOUR + 40 * SECOND);
    assert_int_equal(rig->units[1].writes, 0);

    rig_host_is_synchronised = true;
    rig_run(rig, 3 * MINUTE);
    for (int hour = 0; hour < 96; hour++) {
        assert_true(fabs(clock_error) < 60);
        clock_error += hour == 50 ? 3600 : 2;
        rig_run(rig, HOUR);
    }
    assert_in_range(rig->units[1].writes, 3, 14);
    rig_destroy(rig);
    free(yaml);
}

TEST(test_clock_sync_keeps_a_drifting_clock_within_a_minute_with_few_writes) {
    expect_clock_kept("year, month, day, hour, minute, second");
    expect_clock_kept("year, month, day, hour, minute");
}

TEST(test_a_value_that_another_drags_into_place_is_reported_as_it_ends) {
    struct rig *rig = rig_create("{points: {low: {holding: 0, access: rw}, s: {holding: 9, access: rw}},"
                                 " constraints: [{order: [low, s], drags: s}]}",
                                 "x: {profile: p, bus: b}");
    struct job *job = rig_submit(rig, 1, PAIRS("low=25", "s=25"));
    rig_await(rig, job);
    assert_int_equal(job->outcome, OUTCOME_OK);
    assert_string_equal(job->items[1].reading.value.text, "25");
    job_destroy(job);
    rig_destroy(rig);
}

static void refuse_third_write(struct rig *rig, struct fake *unit, const struct query *query) {
    (void)rig;
    unit->missing[2] = query->writes;
}

TEST(test_a_point_that_is_refused_midway_is_reported_as_written_in_part) {
    struct rig *rig = rig_create("{protocol: {functions: [3, 6]},"
                                 " points: {ip: {holding: 0, format: ipv4, access: rw, poll: demand}}}",
                                 "x: {profile: p, bus: b}");
    rig->before_reply = refuse_third_write;
    struct job *job = rig_submit(rig, 1, PAIRS("ip=10.0.0.7"));
    rig_await(rig, job);
    assert_int_equal(job->outcome, OUTCOME_DEVICE_REFUSED);
    assert_true(job->items[0].written);
    assert_contains(job->detail.text, "only in part");
    job_destroy(job);
    rig_destroy(rig);
}

TEST(test_a_lock_that_was_refused_for_a_moment_still_guards_a_write) {
    struct rig *rig = rig_create("points: {lock: {holding: 500, type: bool}, s: {holding: 0, access: rw,"
                                 " cases: [{when: {lock: true}, locked: unlock the panel}]}}",
                                 "x: {profile: p, bus: b}");
    struct fake *unit = &rig->units[1];
    unit->words[TABLE_HOLDING][500] = 1;
    rig_run(rig, 2 * SECOND);
    unit->missing[500] = true;
    rig_run(rig, 2 * SECOND);
    unit->missing[500] = false;
    assert_int_equal(rig_write(rig, 1, PAIRS("s=1")), OUTCOME_LOCKED);
    assert_int_equal(unit->writes, 0);
    rig_destroy(rig);
}

TEST(test_settings_are_read_again_once_a_command_has_had_its_time) {
    struct rig *rig = rig_create("points: {s: {holding: 0, poll: once},"
                                 " reset: {holding: 9, access: command, sends: 1, readback_delay: 2s}}",
                                 "x: {profile: p, bus: b}");
    struct fake *unit = &rig->units[1];
    for (unsigned lost = 0; lost < 2; lost++) {
        rig_run(rig, 5 * SECOND);
        unit->loses_acks = lost;
        struct job *job = rig_submit(rig, 1, PAIRS("reset=true"));
        rig_run(rig, 1500 * MILLISECOND);
        unit->words[TABLE_HOLDING][0]++;
        rig_run(rig, 5 * SECOND);
        assert_int_equal(job->outcome, lost ? OUTCOME_NO_REPLY : OUTCOME_OK);
        assert_shows(rig, 1, "s", "good", lost ? "2" : "1");
        job_destroy(job);
    }
    rig_destroy(rig);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_a_write_takes_the_next_frames_of_a_saturated_bus),
        cmocka_unit_test(test_a_write_overtakes_a_long_read_of_its_device),
        cmocka_unit_test(test_a_stream_of_writes_leaves_polling_half_the_bus),
        cmocka_unit_test(test_a_slow_write_holds_up_no_poll),
        cmocka_unit_test(test_the_budget_allows_a_burst_and_then_one_write_in_five_minutes),
        cmocka_unit_test(test_a_lost_reply_is_settled_by_reading_and_a_command_is_not_repeated),
        cmocka_unit_test(test_clock_sync_keeps_a_drifting_clock_within_a_minute_with_few_writes),
        cmocka_unit_test(test_a_value_that_another_drags_into_place_is_reported_as_it_ends),
        cmocka_unit_test(test_a_point_that_is_refused_midway_is_reported_as_written_in_part),
        cmocka_unit_test(test_a_lock_that_was_refused_for_a_moment_still_guards_a_write),
        cmocka_unit_test(test_settings_are_read_again_once_a_command_has_had_its_time),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
