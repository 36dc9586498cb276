#include "rig.h"

#define ONE "x: {profile: p, bus: b}"

static const char three[] = "points: {a: {holding: 174}, b: {holding: 176}, c: {holding: 177}}";

static void expect_hole_learnt(uint8_t refusal) {
    struct rig *rig = rig_create(three, ONE);
    struct fake *unit = &rig->units[1];
    unit->missing[175] = true;
    unit->refusal = refusal;
    unit->words[TABLE_HOLDING][177] = 3;
    rig_run(rig, 5 * SECOND);
    assert_shows(rig, 1, "a", "good", "0");
    assert_shows(rig, 1, "c", "good", "3");
    unsigned failures = unit->failures, requests = unit->requests;
    rig_run(rig, 100 * SECOND);
    assert_int_equal(unit->failures, failures);
    assert_int_equal(unit->requests - requests, 200);
    rig_destroy(rig);
}

TEST(test_a_gap_that_is_refused_or_ignored_is_learnt) {
    expect_hole_learnt(EXCEPTION_ILLEGAL_ADDRESS);
    expect_hole_learnt(EXCEPTION_DEVICE_FAILURE);
    expect_hole_learnt(0);
}

TEST(test_a_refused_point_is_tried_again_rarely_and_after_a_reconnect) {
    struct rig *rig = rig_create(three, ONE);
    struct fake *unit = &rig->units[1];
    unit->missing[176] = true;
    rig_run(rig, 5 * SECOND);
    assert_shows(rig, 1, "b", "unsupported", "null");
    assert_shows(rig, 1, "c", "good", "0");
    unsigned failures = unit->failures;
    rig_run(rig, 150 * MINUTE);
    assert_int_equal(unit->failures - failures, 2);

    unit->dead = true;
    rig_run(rig, 10 * SECOND);
    assert_shows(rig, 1, "b", "unsupported", "null");
    unit->dead = unit->missing[176] = false;
    rig_run(rig, 15 * SECOND);
    assert_shows(rig, 1, "b", "good", "0");
    rig_destroy(rig);
}

TEST(test_a_spell_of_refusals_leaves_no_trace) {
    const uint8_t refusals[] = {EXCEPTION_ILLEGAL_ADDRESS, EXCEPTION_DEVICE_FAILURE};
    for (size_t i = 0; i < LENGTH(refusals); i++) {
        struct rig *rig = rig_create(three, ONE);
        struct fake *unit = &rig->units[1];
        rig_run(rig, 1500 * MILLISECOND);
        unit->refusal = refusals[i];
        memset(unit->missing, true, sizeof(unit->missing));
        rig_run(rig, 5 * SECOND);
        assert_int_not_equal(rig_reading(rig, 1, "b").quality, QUALITY_GOOD);
        memset(unit->missing, false, sizeof(unit->missing));
        rig_run(rig, 20 * SECOND);
        assert_shows(rig, 1, "b", "good", "0");
        unsigned requests = unit->requests;
        rig_run(rig, 10 * SECOND);
        assert_int_equal(unit->requests - requests, 10);
        rig_destroy(rig);
    }
}

TEST(test_a_point_that_falls_silent_goes_stale_alone) {
    struct rig *rig = rig_create(three, ONE);
    struct fake *unit = &rig->units[1];
    rig_run(rig, 1500 * MILLISECOND);
    unit->refusal = 0;
    unit->missing[176] = true;
    rig_run(rig, 10 * MINUTE);
    assert_shows(rig, 1, "b", "stale", "0");
    assert_shows(rig, 1, "a", "good", "0");
    assert_shows(rig, 1, "c", "good", "0");
    unsigned failures = unit->failures;
    rig_run(rig, 30 * MINUTE);
    assert_in_range(unit->failures - failures, 1, 20);
    rig_destroy(rig);
}

TEST(test_any_pattern_of_holes_is_learnt_exactly) {
    uint64_t seed = 7;
    for (int round = 0; round < 60; round++) {
        struct buffer profile = {0};
        bool declared[150] = {true};
        buffer_print(&profile, "{protocol: {read_gaps: %s, max_read: %u}, points: {p0: {holding: 0}",
                     round % 2 ? "true" : "false", 5 + random_below(&seed, 100));
        for (unsigned at = 1; at < LENGTH(declared); at++) {
            declared[at] = random_below(&seed, 4);
            if (declared[at]) {
                buffer_print(&profile, ", p%u: {holding: %u, poll: %s}", at, at,
                             random_below(&seed, 3) ? "live" : "setting");
            }
        }
        buffer_add_text(&profile, "}}");
        struct rig *rig = rig_create(profile.data, "x: {profile: p, bus: b, setting_interval: 20s}");
        struct fake *unit = &rig->units[1];
        unsigned odds = 2 + random_below(&seed, 30);
        for (unsigned at = 0; at < LENGTH(declared); at++) {
            unit->missing[at] = random_below(&seed, odds) == 0;
            unit->words[TABLE_HOLDING][at] = (uint16_t)at;
        }
        rig_run(rig, 3 * MINUTE);
        unsigned failures = unit->failures;
        rig_run(rig, MINUTE);
        assert_int_equal(unit->failures, failures);
        for (unsigned at = 0; at < LENGTH(declared); at++) {
            char name[8];
            text_print(name, sizeof(name), "p%u", at);
            if (declared[at]) {
                assert_shows(rig, 1, name, unit->missing[at] ? "unsupported" : "good",
                             unit->missing[at] ? "null" : name + 1);
            }
        }
        rig_destroy(rig);
        buffer_release(&profile);
    }
}

TEST(test_no_read_passes_over_what_it_would_clear) {
    struct rig *rig =
        rig_create("points: {a: {holding: 1}, b: {holding: 2, read_clears: true}, c: {holding: 3},"
                   " d: {holding: 4, access: command}, e: {holding: 5}}",
                   ONE);
    rig_run(rig, MINUTE);
    rig->units[1].dead = true;
    rig_run(rig, MINUTE);
    rig->units[1].dead = false;
    rig_run(rig, MINUTE);
    assert_shows(rig, 1, "e", "good", "0");
    assert_int_equal(rig->units[1].reads_of[2] + rig->units[1].reads_of[4], 0);
    rig_destroy(rig);
}

static uint64_t flip_seed = 3;
static unsigned good_readings;

// 20 °C is 68 °F; a broken sensor gives 999. Either changes at random, but not twice between two requests
// for the same register, which nothing could notice.
static void flip(struct rig *rig, struct fake *unit, const struct query *query) {
    static mono_time calm_until;
    uint16_t *words = unit->words[TABLE_HOLDING];
    (void)query;
    if (rig->now.mono > calm_until && random_below(&flip_seed, 4) == 0) {
        words[random_below(&flip_seed, 2) ? 500 : 1000] ^= 1;
        calm_until = rig->now.mono + 1100 * MILLISECOND;
    }
    words[0] = words[500] ? 68 : 20;
    words[0] = words[1000] ? 999 : words[0];
}

static void expect_matching_unit(struct rig *rig) {
    struct reading reading = rig_reading(rig, 1, "t");
    if (reading.quality == QUALITY_GOOD) {
        assert_string_equal(reading.value.text, strcmp(reading.unit, "°F") ? "20" : "68");
        good_readings++;
    }
}

TEST(test_a_value_never_shows_with_the_wrong_unit_or_as_good_when_it_is_not) {
    struct rig *rig = rig_create("points: {f: {holding: 500, type: bool, poll: setting},"
                                 " broken: {holding: 1000, type: bool, poll: demand},"
                                 " t: {holding: 0, unit: °C, cases: [{when: {f: true}, unit: °F},"
                                 " {when: {broken: true}, faulty: true}]}}",
                                 ONE);
    rig->before_reply = flip;
    rig->after_reply = expect_matching_unit;
    rig_run(rig, HOUR);
    assert_true(good_readings > 3000);
    rig_destroy(rig);
}

TEST(test_the_model_is_read_first_and_decides_what_is_asked_for) {
    struct rig *rig =
        rig_create("points: {a: {holding: 0, present: {model: big}}, b: {holding: 1, present: {model: any}},"
                   " model: {holding: 9, poll: once, read_alone: true, enum: {0: small, 1: big}}}",
                   ONE);
    struct fake *unit = &rig->units[1];
    unit->missing[0] = true;
    rig_run(rig, 2 * HOUR);
    assert_int_equal(unit->failures, 0);
    assert_shows(rig, 1, "a", "unsupported", "null");
    assert_shows(rig, 1, "b", "good", "0");

    unit->dead = true;
    rig_run(rig, 10 * SECOND);
    unit->dead = unit->missing[0] = false;
    unit->words[TABLE_HOLDING][9] = 1;
    rig_run(rig, 15 * SECOND);
    assert_shows(rig, 1, "a", "good", "0");
    rig_destroy(rig);
}

TEST(test_a_new_identity_is_learnt_anew) {
    struct rig *rig =
        rig_create("points: {key: {holding: 900, poll: setting, identity: true}, a: {holding: 0},"
                   " b: {holding: 1}}",
                   ONE);
    struct fake *unit = &rig->units[1];
    unit->missing[1] = true;
    rig_run(rig, 10 * SECOND);
    unit->missing[1] = false;
    unit->missing[0] = true;
    unit->words[TABLE_HOLDING][900] = 2;
    rig_run(rig, 3 * SECOND);
    assert_shows(rig, 1, "a", "unsupported", "null");
    assert_shows(rig, 1, "b", "good", "0");
    rig_destroy(rig);
}

TEST(test_what_was_read_on_demand_goes_stale_with_the_identity) {
    struct rig *rig =
        rig_create("points: {key: {holding: 900, identity: true}, a: {holding: 0, poll: demand}}", ONE);
    rig_run(rig, 2 * SECOND);
    assert_int_equal(rig_read(rig, 1, "a"), OUTCOME_OK);
    rig->units[1].words[TABLE_HOLDING][900] = 2;
    rig_run(rig, 2 * SECOND);
    assert_shows(rig, 1, "a", "stale", "0");
    rig_destroy(rig);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_a_gap_that_is_refused_or_ignored_is_learnt),
        cmocka_unit_test(test_a_refused_point_is_tried_again_rarely_and_after_a_reconnect),
        cmocka_unit_test(test_a_spell_of_refusals_leaves_no_trace),
        cmocka_unit_test(test_a_point_that_falls_silent_goes_stale_alone),
        cmocka_unit_test(test_any_pattern_of_holes_is_learnt_exactly),
        cmocka_unit_test(test_no_read_passes_over_what_it_would_clear),
        cmocka_unit_test(test_a_value_never_shows_with_the_wrong_unit_or_as_good_when_it_is_not),
        cmocka_unit_test(test_the_model_is_read_first_and_decides_what_is_asked_for),
        cmocka_unit_test(test_a_new_identity_is_learnt_anew),
        cmocka_unit_test(test_what_was_read_on_demand_goes_stale_with_the_identity),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
