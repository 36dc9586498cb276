#include "../unit.h"
#include "profile/load.h"
#include "store/feed.h"

#include <poll.h>
#include <pthread.h>

struct site {
    struct profile *profile;
    struct store *store;
    struct device *devices[2];
    struct feed *feed;
};

static struct device *create_device(struct site *site, const char *name) {
    const uint8_t flags[] = {0, 0, POINT_EXCLUDED};
    return device_create(name, "bus", 1, site->profile, flags, store_notify, site->store);
}

static int set_up(void **state) {
    static struct site site;
    const char yaml[] = "points: {a: {holding: 0}, b: {holding: 1}, hidden: {holding: 2}}";
    site.profile = profile_parse(NULL, "p", yaml, strlen(yaml), &(struct problems){0});
    site.store = store_create();
    site.devices[0] = create_device(&site, "x");
    site.devices[1] = create_device(&site, "y");
    store_set_devices(site.store, site.devices, 2);
    site.feed = feed_create(site.store);
    *state = &site;
    return 0;
}

static int tear_down(void **state) {
    struct site *site = *state;
    feed_destroy(site->feed);
    device_release(site->devices[0]);
    device_release(site->devices[1]);
    store_destroy(site->store);
    profile_release(site->profile);
    return 0;
}

static void put(struct device *device, uint32_t point, const char *text) {
    struct reading reading = {.quality = QUALITY_GOOD, .time = clock_wall()};
    value_parse(&reading.value, text);
    device_begin(device);
    device_put(device, point, &reading);
    device_end(device);
}

static bool is_readable(const struct feed *feed) {
    return poll(&(struct pollfd){.fd = feed_fd(feed), .events = POLLIN}, 1, 0) == 1;
}

static void expect_pass(struct feed *feed, const char *expected) {
    struct buffer text = {0};
    for (struct event event; feed_next(feed, &event);) {
        if (event.kind == EVENT_READING) {
            buffer_print(&text, "%s=%s ", event.device->profile->points[event.point].name,
                         event.reading.value.text);
        } else if (event.kind == EVENT_STATE) {
            buffer_print(&text, "%s ", device_state_names[event.state]);
        } else {
            buffer_print(&text, "%c%s ", event.kind == EVENT_ADDED ? '+' : '-', event.device->name);
        }
    }
    assert_string_equal(buffer_text(&text), expected);
    buffer_release(&text);
}

static const char everything[] = "+x connecting a=null b=null +y connecting a=null b=null ";

static void test_a_slow_reader_gets_the_latest_values_only(void **state) {
    struct site *site = *state;
    expect_pass(site->feed, everything);
    assert_false(is_readable(site->feed));
    put(site->devices[1], 1, "1");
    put(site->devices[1], 1, "a text too long for a slot");
    put(site->devices[1], 2, "3");
    assert_true(is_readable(site->feed));
    expect_pass(site->feed, "b=a text too long for a slot ");
    put(site->devices[1], 1, "a text too long for a slot");
    assert_false(is_readable(site->feed));
    expect_pass(site->feed, "");
}

static void test_a_reload_shows_as_removals_and_additions(void **state) {
    struct site *site = *state;
    expect_pass(site->feed, everything);
    store_set_devices(site->store, site->devices + 1, 1);
    expect_pass(site->feed, "-x ");
    device_release(site->devices[1]);
    site->devices[1] = create_device(site, "y");
    store_set_devices(site->store, site->devices, 2);
    expect_pass(site->feed, everything);
    feed_rewind(site->feed);
    expect_pass(site->feed, everything);
}

static void *count_up(void *device) {
    for (int i = 1; i <= 20000; i++) {
        char text[16];
        text_print(text, sizeof(text), "%d", i);
        put(device, (uint32_t)i % 2, text);
    }
    return NULL;
}

static void test_no_last_change_is_lost_between_threads(void **state) {
    struct site *site = *state;
    pthread_t thread;
    double latest[2] = {0};
    pthread_create(&thread, NULL, count_up, site->devices[0]);
    while (latest[0] < 20000 || latest[1] < 19999) {
        assert_int_equal(poll(&(struct pollfd){.fd = feed_fd(site->feed), .events = POLLIN}, 1, 60000), 1);
        for (struct event event; feed_next(site->feed, &event);) {
            if (event.kind == EVENT_READING && event.reading.quality == QUALITY_GOOD) {
                assert_true(event.reading.value.number >= latest[event.point]);
                latest[event.point] = event.reading.value.number;
            }
        }
    }
    pthread_join(thread, NULL);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(test_a_slow_reader_gets_the_latest_values_only, set_up, tear_down),
        cmocka_unit_test_setup_teardown(test_a_reload_shows_as_removals_and_additions, set_up, tear_down),
        cmocka_unit_test_setup_teardown(test_no_last_change_is_lost_between_threads, set_up, tear_down),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
