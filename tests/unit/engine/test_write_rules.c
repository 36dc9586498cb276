#include "rig.h"

#include "profile/calendar.h"

#include <stdio.h>
#include <stdlib.h>

#define ONE "x: {profile: p, bus: b}"

TEST(test_a_value_is_not_sent_once_its_unit_has_changed) {
    struct rig *rig = rig_create("points: {slow: {holding: 0, access: rw, readback_delay: 3s},"
                                 " f: {holding: 500, type: bool}, t: {holding: 1, access: rw, unit: °C, "
                                 "cases: [{when: {f: true}, unit: °F}]}}",
                                 ONE);
    struct fake *unit = &rig->units[1];
    struct job *job = rig_submit(rig, 1, PAIRS("slow=1", "t=50"));
    rig_run(rig, SECOND);
    unit->words[TABLE_HOLDING][500] = 1;
    rig_await(rig, job);
    assert_int_equal(job->outcome, OUTCOME_WRONG_STATE);
    assert_int_equal(unit->words[TABLE_HOLDING][1], 0);
    job_destroy(job);
    rig_destroy(rig);
}

TEST(test_a_register_write_keeps_digits_that_are_not_shown) {
    struct rig *rig = rig_create("points: {t: {holding: 0, access: rw, scale: 0.01, decimals: 1},"
                                 " r: {holding: 1, access: rw, type: f32, decimals: 1}}",
                                 ONE);
    const uint16_t words[] = {2134, 0x42F6, 0xE979};
    struct job *job = job_create_register_write(rig_device(rig, 1), "test", TABLE_HOLDING, 0, words, 3);
    job->done = rig_mark_done;
    bus_accept(&rig->bus, job, rig->now);
    rig_await(rig, job);
    assert_int_equal(job->outcome, OUTCOME_OK);
    assert_memory_equal(rig->units[1].words[TABLE_HOLDING], words, sizeof(words));
    job_destroy(job);
    rig_destroy(rig);
}

TEST(test_a_unit_id_is_checked_as_it_will_be_sent) {
    struct rig *rig = rig_create("points: {id: {holding: 0, access: rw, changes: unit_id}}",
                                 ONE ", y: {profile: p, bus: b, unit_id: 2}");
    assert_int_equal(rig_write(rig, 1, PAIRS("id=1.6")), OUTCOME_INVALID_VALUE);
    assert_int_equal(rig->units[1].writes, 0);
    rig_destroy(rig);
}

TEST(test_a_write_shows_in_all_points_of_its_register) {
    struct rig *rig =
        rig_create("points: {all: {holding: 0, poll: once}, bit: {holding: 0, bits: 2, access: rw}}", ONE);
    rig_run(rig, SECOND);
    assert_int_equal(rig_write(rig, 1, PAIRS("bit=true")), OUTCOME_OK);
    assert_shows(rig, 1, "all", "good", "4");
    rig_destroy(rig);
}

static int64_t clock_offset;

static void run_clock(struct rig *rig, struct fake *unit, const struct query *query) {
    const struct point *point = &rig_device(rig, 1)->profile->points[0];
    int64_t host = (int64_t)calendar_local_seconds(rig->now.wall);
    uint16_t *words = unit->words[TABLE_HOLDING];
    calendar_put(point, host + clock_offset, words);
    if (query->writes) {
        struct value set;
        words[query->address] = query->words[0];
        assert_true(calendar_decode(point, words, &set));
        clock_offset = (int64_t)set.number - host;
    }
}

TEST(test_a_running_clock_with_seconds_can_be_set_a_field_at_a_time) {
    struct rig *rig =
        rig_create("{protocol: {functions: [3, 6], readback_delay: 1s}, points: {clock: {holding: 0,"
                   " format: clock, access: rw, fields: [year, month, day, hour, minute, second]}}}",
                   ONE);
    rig->before_reply = run_clock;
    clock_offset = 40 * 86400 + 4000;
    rig_run(rig, 10 * SECOND);
    assert_int_equal(rig_write(rig, 1, PAIRS("clock=now")), OUTCOME_OK);
    assert_true(llabs(clock_offset) < 10);
    assert_true(rig->units[1].writes <= 6);
    rig_destroy(rig);
}

static mono_time opened_at;

// Someone has opened the lock at the panel. No code is right.
static void run_lock(struct rig *rig, struct fake *unit, const struct query *query) {
    (void)query;
    unit->words[TABLE_HOLDING][500] = rig->now.mono < opened_at + MINUTE;
}

TEST(test_a_lock_that_is_still_open_does_not_prove_a_code) {
    struct rig *rig = rig_create("{unlock: {holding: 900, code: [pin], open_when: {open: true}}, points: {"
                                 " open: {holding: 500, type: bool}, b: {holding: 1, access: rw, "
                                 "needs_unlock: true, readback_delay: 52s},"
                                 " a: {holding: 0, access: rw, needs_unlock: true}}}",
                                 "x: {profile: p, bus: b, unlock: {pin: 7}}");
    rig->before_reply = run_lock;
    opened_at = rig->now.mono;
    struct job *job = rig_submit(rig, 1, PAIRS("b=1", "a=1"));
    rig_await(rig, job);
    assert_int_equal(job->outcome, OUTCOME_LOCKED);
    assert_contains(job->detail.text, "did not take the unlock code");
    job_destroy(job);
    char *record = text_format("%s/unlock.json", rig->folder);
    assert_int_equal(remove(record), 0);
    free(record);
    rig_destroy(rig);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_a_value_is_not_sent_once_its_unit_has_changed),
        cmocka_unit_test(test_a_register_write_keeps_digits_that_are_not_shown),
        cmocka_unit_test(test_a_unit_id_is_checked_as_it_will_be_sent),
        cmocka_unit_test(test_a_write_shows_in_all_points_of_its_register),
        cmocka_unit_test(test_a_running_clock_with_seconds_can_be_set_a_field_at_a_time),
        cmocka_unit_test(test_a_lock_that_is_still_open_does_not_prove_a_code),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
