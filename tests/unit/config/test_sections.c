#include "config/loading.h"
#include "fixture.h"

#include <stdlib.h>

static void assert_endpoint(struct endpoint endpoint, const char *host, const char *port) {
    assert_string_equal(endpoint.host, host);
    assert_string_equal(endpoint.port, port);
}

static void an_empty_file_serves_loopback_http_and_nothing_else(void **state) {
    (void)state;
    const struct config *config = load("");
    assert_endpoint(config->http.listen, "127.0.0.1", "8502");
    assert_false(config->http.public_read || config->http.token || config->http.tls_key);
    assert_false(config->bus_count || config->device_count || config->mqtt || config->proxy ||
                 config->history);
    assert_true(is_in_site(config->file, "f"));
}

static void an_odd_host_name_makes_a_safe_site(void **state) {
    (void)state;
    char safe[NAME_LIMIT + 1];
    name_make_safe("(pi) kö/+#.example.org", safe);
    assert_string_equal(safe, "pi-k-example-org");
}

static void finds_the_state_folder(void **state) {
    (void)state;
    setenv("STATE_DIRECTORY", "/state:/other", 1);
    setenv("XDG_STATE_HOME", "/xdg", 1);
    setenv("HOME", "/home/u", 1);
    assert_true(is_in_site(load("state_dir: here")->state_dir, "here"));
    assert_string_equal(load("")->http.token_file, "/state/token");
    unsetenv("STATE_DIRECTORY");
    assert_string_equal(load("")->state_dir, "/xdg/modgate");
    setenv("XDG_STATE_HOME", "relative", 1);
    assert_string_equal(load("")->state_dir, "/home/u/.local/state/modgate");
    assert_refused("state_dir: ~/x", "only a shell expands");
}

static void a_key_without_a_value_turns_a_feature_on(void **state) {
    (void)state;
    const struct config *config =
        load(DEVICE("picky", "") "state_dir: /s\nmqtt:\nmodbus_server:\nhistory: true\n");
    assert_endpoint(config->mqtt->broker, "127.0.0.1", "1883");
    assert_false(config->mqtt->home_assistant || config->mqtt->tls || config->proxy->writable);
    assert_string_equal(config->mqtt->discovery_prefix, "homeassistant");
    assert_endpoint(config->proxy->listen, "127.0.0.1", "5020");
    assert_string_equal(config->proxy->units[7], "d");
    assert_true(config->proxy->allow_count == 2 && config->proxy->allow[0].address[0] == 127);
    assert_true(config->history->retention == 30 * DAY && config->history->max_size == 268435456);
    assert_string_equal(config->history->file, "/s/history.db");
    assert_null(load("mqtt: false")->mqtt);
}

static void reads_http(void **state) {
    (void)state;
    const struct http_config *http = &load("http: {listen: '[::]:80', public_read: on, hosts: Pi.local,\n"
                                           "       cors_origins: ['https://Panel:3000/']}")
                                          ->http;
    assert_endpoint(http->listen, "::", "80");
    assert_true(http->public_read && http->host_count == 1 && http->cors_origin_count == 1);
    assert_string_equal(http->hosts[0], "pi.local");
    assert_string_equal(http->cors_origins[0], "https://panel:3000");
    assert_endpoint(load("http: {listen: 9000}")->http.listen, "127.0.0.1", "9000");
    assert_refused("http: {hosts: ['pi:80']}", "without a scheme or a port");
    assert_refused("http: {cors_origins: ['*']}", "takes origins");
    assert_refused("http: {cors_origins: ['http://a/b']}", "takes origins");
    assert_refused("http: {cors_origins: [\"http://a\\r\\nb\"]}", "takes origins");
}

static void reads_mqtt(void **state) {
    (void)state;
    const struct mqtt_config *mqtt =
        load(DEVICE("plain",
                    "") "mqtt: {broker: hub, tls: true, dead_band: {'*_temperature': 0.25, d/log: 2}}")
            ->mqtt;
    assert_endpoint(mqtt->broker, "hub", "8883");
    assert_true(mqtt->dead_band_count == 2 && mqtt->dead_bands[0].width == 0.25);
    assert_string_equal(mqtt->dead_bands[0].device, "*");
    assert_string_equal(mqtt->dead_bands[1].device, "d");
    assert_string_equal(mqtt->dead_bands[1].point, "log");
    assert_string_equal(load("mqtt: {dead_band: 1}")->mqtt->dead_bands[0].point, "*");
    assert_refused(DEVICE("plain", "") "mqtt: {dead_band: {e/log: 1}}", "no point matches 'e/log'");
    assert_refused("mqtt: {dead_band: -1}", "0 or more");
    assert_refused("mqtt: {discovery_prefix: 'a/#'}", "discovery_prefix must be");
}

static void reads_modbus_server(void **state) {
    (void)state;
    const struct proxy_config *proxy =
        load(DEVICE("plain", "") "modbus_server: {units: {0x10: d}, allow: [192.0.2.200/25, '::1']}")->proxy;
    assert_string_equal(proxy->units[16], "d");
    assert_null(proxy->units[1]);
    assert_true(proxy->allow[0].family == AF_INET && proxy->allow[0].prefix_length == 25);
    assert_memory_equal(proxy->allow[0].address, ((uint8_t[]){192, 0, 2, 128}), 4);
    assert_true(proxy->allow[1].family == AF_INET6 && proxy->allow[1].prefix_length == 128);
    assert_refused(DEVICE("plain", "") "modbus_server: {units: {1: dd}}", "did you mean 'd'?");
    assert_refused(DEVICE("plain", "") "modbus_server: {units: {1: d, 0x1: d}}", "duplicate unit id 1");
    assert_refused("modbus_server: {allow: [192.0.2.0/33]}", "not '192.0.2.0/33'");
    assert_refused("modbus_server: {allow: [192.0.2.0/]}", "not '192.0.2.0/'");
    assert_refused("modbus_server: {listen: 8502}", "both listen on port 8502");
    assert_refused(BUSES
                   "devices: {a: {profile: plain, bus: net}, b: {profile: plain, bus: wire}}\nmodbus_server:",
                   "modbus_server needs units");
}

static void reads_history(void **state) {
    (void)state;
    const struct history_config *history =
        load("history: {retention: 365d, max_size: 8 GiB, file: h.db}")->history;
    assert_true(history->retention == 365 * DAY && history->max_size == 8589934592);
    assert_true(is_in_site(history->file, "h.db"));
    assert_int_equal(load("history: {max_size: 1.5mb}")->history->max_size, 1500000);
    assert_refused("history: {max_size: 1000000}", "with a unit");
    assert_refused("history: {max_size: 1,5GB}", "decimal comma");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_empty_file_serves_loopback_http_and_nothing_else),
        cmocka_unit_test(an_odd_host_name_makes_a_safe_site),
        cmocka_unit_test(finds_the_state_folder),
        cmocka_unit_test(a_key_without_a_value_turns_a_feature_on),
        cmocka_unit_test(reads_http),
        cmocka_unit_test(reads_mqtt),
        cmocka_unit_test(reads_modbus_server),
        cmocka_unit_test(reads_history),
    };
    return cmocka_run_group_tests(tests, site_create, site_destroy);
}
