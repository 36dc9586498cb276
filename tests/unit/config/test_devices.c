#include "fixture.h"

static const struct device_config *device(const char *yaml) {
    return &load(yaml)->devices[0];
}

static void has_defaults(void **state) {
    (void)state;
    const struct device_config *d = device(DEVICE("plain", ""));
    assert_true(d->unit_id == 1 && d->retries == 1 && d->timeout == 500 * MILLISECOND);
    assert_true(d->interval == SECOND && d->setting_interval == MINUTE);
    assert_true(d->write_budget.burst == 30 && d->write_budget.refill == 5 * MINUTE);
    assert_false(d->any_unit_id || d->clock_sync || d->has_unlock_code);
    assert_true(device(BUSES "devices: {d: {profile: plain, bus: net}}")->timeout == SECOND);
}

static void settings_come_from_the_device_else_its_bus_else_its_profile(void **state) {
    (void)state;
    const struct device_config *d = device(DEVICE("picky", ""));
    assert_true(line_equal(&d->line, &(struct line){19200, PARITY_NONE, 2}));
    assert_true(d->unit_id == 7 && d->timeout == 200 * MILLISECOND);

    d = device("buses: {b: {serial: s, baud: 9600, timeout: 2s, retries: 3}}\n"
               "devices:\n"
               "  first: {profile: picky, bus: b}\n"
               "  second: {profile: picky, bus: b, unit_id: 0xFE, baud: 19200, parity: Even, stop_bits: 1,\n"
               "           timeout: 50 ms, retries: 0}\n");
    assert_true(line_equal(&d[0].line, &(struct line){9600, PARITY_NONE, 2}));
    assert_true(d[0].timeout == 2 * SECOND && d[0].retries == 3);
    assert_true(line_equal(&d[1].line, &(struct line){19200, PARITY_EVEN, 1}));
    assert_true(d[1].timeout == 50 * MILLISECOND && d[1].retries == 0 && d[1].unit_id == 254);
}

static void refuses_what_the_device_cannot_do(void **state) {
    (void)state;
    assert_refused(DEVICE("picky", "baud: 4800"),
                   "f:3:7: device 'd' (picky) cannot do 4800 baud: give it a baud of 9600, 19200");
    assert_refused(DEVICE("picky", "parity: even"), "f:3:9: device 'd' (picky) cannot do 8E2");
    assert_refused("buses: {b: {serial: s, baud: 300}}\ndevices: {d: {profile: picky, bus: b}}",
                   "f:1:30: device 'd' (picky) cannot do 300 baud");
    assert_refused(DEVICE("picky", "unit_id: 32"), "cannot have unit_id 32: its ids are 1-31, 254");
    assert_refused(DEVICE("plain", "unit_id: 0"), "broadcast");
    assert_refused(DEVICE("plain", "any_unit_id: true"), "for tcp buses only");
    assert_true(
        device(BUSES "devices: {d: {profile: picky, bus: net, unit_id: 0, any_unit_id: true}}")->any_unit_id);
}

static void clock_sync_needs_a_clock(void **state) {
    (void)state;
    assert_true(device(DEVICE("picky", "clock_sync: true"))->clock_sync);
    assert_refused(DEVICE("plain", "clock_sync: true"), "f:3:13: profile plain has no clock");
    assert_refused(DEVICE("picky", "clock_sync: true, points: {'*': off}"), "needs the point 'clock'");
}

static void reads_the_write_budget(void **state) {
    (void)state;
    struct write_budget budget = device(DEVICE("plain", "write_budget: {burst: 2}"))->write_budget;
    assert_true(budget.burst == 2 && budget.refill == 5 * MINUTE);
    assert_true(device(DEVICE("plain", "write_budget: {refill: 1h}"))->write_budget.refill == HOUR);
    assert_true(device(DEVICE("plain", "write_budget: off"))->write_budget.refill == 0);
}

static void reports_all_mistakes_in_one_run(void **state) {
    (void)state;
    const char *text = refusal(BUSES "devices:\n"
                                     "  a: {profile: plian, bus: wire, intervall: 1s}\n"
                                     "  b: {profile: plain, bus: wier}\n"
                                     "  my hall: {profile: plain, bus: wire, unit_id: 2, interval: 5}\n"
                                     "  c: {profile: plain, bus: wire, unit_id: 2}\n"
                                     "  d:\n"
                                     "histroy:\n");
    const char *expected[][2] = {{"f:3:16: ", "did you mean 'plain'?"},
                                 {"f:3:34: ", "did you mean 'interval'?"},
                                 {"f:4:28: ", "did you mean 'wire'?"},
                                 {"f:5:3: ", "did you mean 'my-hall'?"},
                                 {"f:5:62: ", "with a unit"},
                                 {"f:6:43: ", "devices 'my hall' and 'c' both have unit_id 2"},
                                 {"f:7:3: ", "device 'd' needs a profile"},
                                 {"f:8:1: ", "did you mean 'history'?"}};
    for (size_t i = 0; i < LENGTH(expected); i++) {
        assert_contains(text, expected[i][0]);
        const char *start = strstr(text, expected[i][0]);
        char line[400];
        text_print(line, sizeof(line), "%.*s", (int)strcspn(start, "\n"), start);
        assert_contains(line, expected[i][1]);
    }
}

static void refuses_names_that_would_break_a_url_or_a_topic(void **state) {
    (void)state;
    const char *names[] = {"a/b", "a+", "#",
                           "..",  "-x", "küche",
                           "a b", "",   "a1234567890123456789012345678901234567890123456789012345678901234"};
    for (size_t i = 0; i < LENGTH(names); i++) {
        char yaml[400];
        text_print(yaml, sizeof(yaml), "site: '%s'\nbuses:\n  '%s': {tcp: h}\ndevices:\n  '%s': {}", names[i],
                   names[i], names[i]);
        assert_refused(yaml, "f:1:7: site ");
        assert_refused(yaml, "f:3:3: a bus's name ");
        assert_refused(yaml, "f:5:3: a device's name ");
    }
}

static void two_thousand_devices_share_one_profile_and_one_table_of_points(void **state) {
    (void)state;
    struct buffer yaml = {0};
    buffer_add_text(&yaml, "x-all: &all {profile: plain, points: {'*_temperature': 5s}}\nbuses:\n");
    for (int i = 0; i < 1000; i++) {
        buffer_print(&yaml, "  b%d: {tcp: 'h:%d'}\n", i, i + 1);
    }
    buffer_add_text(&yaml, "devices:\n");
    for (int i = 0; i < 2000; i++) {
        buffer_print(&yaml, "  d%d: {<<: *all, bus: b%d, unit_id: %d}\n", i, i / 200, i % 200 + 1);
    }
    const struct config *config = load(yaml.data);
    assert_true(config->bus_count == 1000 && config->device_count == 2000);
    for (size_t i = 0; i < config->device_count; i++) {
        assert_ptr_equal(config->devices[i].profile, config->devices[0].profile);
        assert_ptr_equal(config->devices[i].points, config->devices[0].points);
        assert_ptr_equal(config->buses[i / 200].devices[i % 200], &config->devices[i]);
    }
    buffer_add_text(&yaml, "  more: {<<: *all, bus: b999}\n");
    assert_refused(yaml.data, "f:3004:3: more than the limit of 2000 devices");
    buffer_release(&yaml);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(has_defaults),
        cmocka_unit_test(settings_come_from_the_device_else_its_bus_else_its_profile),
        cmocka_unit_test(refuses_what_the_device_cannot_do),
        cmocka_unit_test(clock_sync_needs_a_clock),
        cmocka_unit_test(reads_the_write_budget),
        cmocka_unit_test(reports_all_mistakes_in_one_run),
        cmocka_unit_test(refuses_names_that_would_break_a_url_or_a_topic),
        cmocka_unit_test(two_thousand_devices_share_one_profile_and_one_table_of_points),
    };
    return cmocka_run_group_tests(tests, site_create, site_destroy);
}
