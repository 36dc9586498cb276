#include "fixture.h"

// Each point's period in seconds or its word, with "!" if it is live and "w" if it is writable. The points
// are room_temperature, duct_temperature, setpoint, model, log and reset.
static const char *table_of(const struct device_config *device) {
    static struct buffer text;
    buffer_clear(&text);
    for (size_t i = 0; i < device->profile->point_count; i++) {
        const struct point_config *point = &device->points[i];
        buffer_add_text(&text, i ? " " : "");
        if (point->period == NEVER) {
            buffer_add_text(&text, point->excluded ? "off" : point->once ? "once" : "demand");
        } else {
            assert_false(point->once || point->excluded);
            buffer_print(&text, "%d", (int)(point->period / SECOND));
        }
        buffer_print(&text, "%s%s", point->live ? "!" : "", point->writable ? "w" : "");
    }
    return buffer_text(&text);
}

#define assert_table(keys, expected)                                                                         \
    assert_string_equal(table_of(load(DEVICE("plain", keys))->devices), expected)

static void periods_follow_the_poll_classes(void **state) {
    (void)state;
    assert_table("", "1! 1! 60 once demand demand");
    assert_table("interval: 0, setting_interval: 5m", "0! 0! 300 once demand demand");
}

static void the_last_match_counts(void **state) {
    (void)state;
    assert_table("points: {'*_temperature': 10s, duct_temperature: off}", "10! off 60 once demand demand");
    assert_table("points: {duct_temperature: off, '*_temperature': 10s}", "10! 10! 60 once demand demand");
    assert_table("points: {'*': false, 'room*': 2s}", "2! off off off off off");
}

static void words_override_the_class(void **state) {
    (void)state;
    assert_table("points: {room_temperature: Once, model: demand, log: once}",
                 "once 1! 60 demand once demand");
    assert_table("points: {setpoint: 1s, model: 1h}", "1! 1! 1! 3600 demand demand");
}

static void commands_are_never_polled(void **state) {
    (void)state;
    assert_table("points: {'*': 5s}", "5! 5! 5 5 5 demand");
    assert_table("points: {'*': once}", "once once once once once demand");
    assert_refused(DEVICE("plain", "points: {reset: 5s}"), "f:3:10: 'reset' cannot be polled");
}

static void writable_covers_only_what_can_be_written(void **state) {
    (void)state;
    assert_table("writable: true", "1! 1! 60w once demand demandw");
    assert_table("writable: no", "1! 1! 60 once demand demand");
    assert_table("writable: []", "1! 1! 60 once demand demand");
    assert_table("writable: [setpoint]", "1! 1! 60w once demand demand");
    assert_table("writable: ['r*']", "1! 1! 60 once demand demandw");
    assert_table("writable: true, points: {reset: off}", "1! 1! 60w once demand off");
    assert_refused(DEVICE("plain", "writable: [model]"), "f:3:12: 'model' is read-only");
    assert_refused(DEVICE("plain", "writable: setpoint"), "unless a list such as [a, b]");
}

static void a_glob_that_matches_nothing_is_a_mistake(void **state) {
    (void)state;
    assert_refused(DEVICE("plain", "points: {'fan*': off}"),
                   "f:3:10: no point of profile plain matches 'fan*'");
    assert_refused(DEVICE("plain", "writable: [set_point]"), "did you mean 'setpoint'?");
    assert_refused(DEVICE("plain", "points: {log: demnad}"), "did you mean 'demand'?");
}

static void devices_that_differ_share_no_table(void **state) {
    (void)state;
    const struct device_config *devices = load(BUSES "devices:\n"
                                                     "  a: &a {profile: plain, bus: net, writable: true}\n"
                                                     "  b: {<<: *a, unit_id: 2, writable: false}\n"
                                                     "  c: {<<: *a, unit_id: 3, interval: 2s}\n"
                                                     "  d: {<<: *a, unit_id: 4, points: {log: off}}\n"
                                                     "  e: {<<: *a, unit_id: 5, points: {model: off}}\n")
                                              ->devices;
    assert_string_equal(table_of(&devices[1]), "1! 1! 60 once demand demand");
    assert_string_equal(table_of(&devices[2]), "2! 2! 60w once demand demandw");
    assert_string_equal(table_of(&devices[3]), "1! 1! 60w once off demandw");
    assert_string_equal(table_of(&devices[4]), "1! 1! 60w off demand demandw");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(periods_follow_the_poll_classes),
        cmocka_unit_test(the_last_match_counts),
        cmocka_unit_test(words_override_the_class),
        cmocka_unit_test(commands_are_never_polled),
        cmocka_unit_test(writable_covers_only_what_can_be_written),
        cmocka_unit_test(a_glob_that_matches_nothing_is_a_mistake),
        cmocka_unit_test(devices_that_differ_share_no_table),
    };
    return cmocka_run_group_tests(tests, site_create, site_destroy);
}
