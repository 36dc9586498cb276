#include "fixture.h"

enum part {
    BUS = 1 << 0,
    FIRST = 1 << 1,
    OTHER = 1 << 2,
    HTTP = 1 << 3,
    MQTT = 1 << 4,
    PROXY = 1 << 5,
    HISTORY = 1 << 6,
    PART_COUNT = 7
};

static const char site[] =
    "site: s\n"
    "http: {token_file: token}\n"
    "buses: {b: {tcp: plc}}\n"
    "devices:\n"
    "  first: {bus: b, profile: picky, unlock: {password: 1111, serial_number: 2222}}\n"
    "  second: {bus: b, profile: own}\n"
    "mqtt: {username: u, tls: {ca: ca}}\n"
    "modbus_server: {units: {1: first}}\n"
    "history: {file: h}\n";
static uint64_t before[PART_COUNT];

static void take(const char *yaml, uint64_t prints[PART_COUNT]) {
    const struct config *c = load(yaml);
    const uint64_t all[] = {c->buses[0].fingerprint, c->devices[0].fingerprint, c->devices[1].fingerprint,
                            c->http.fingerprint,     c->mqtt->fingerprint,      c->proxy->fingerprint,
                            c->history->fingerprint};
    memcpy(prints, all, sizeof(all));
}

static void start(void) {
    file_write("token", "a");
    file_write("ca", "-----BEGIN CERTIFICATE-----\na");
    file_write("profiles/own.yaml", "points: {a: {input: 0}}");
    take(site, before);
}

static unsigned changed_parts(const char *old, const char *new) {
    char yaml[1000];
    const char *at = strstr(site, old);
    text_print(yaml, sizeof(yaml), "%.*s%s%s", (int)(at - site), site, new, at + strlen(old));
    uint64_t after[PART_COUNT];
    take(yaml, after);
    unsigned parts = 0;
    for (unsigned i = 0; i < PART_COUNT; i++) {
        parts |= (unsigned)(after[i] != before[i]) << i;
    }
    return parts;
}

static void an_edit_changes_only_the_parts_that_depend_on_it(void **state) {
    (void)state;
    const struct {
        const char *old, *new;
        unsigned parts;
    } edits[] = {
        {"site: s", "# a comment\nsite: 's'", 0},
        {"own}", "own, interval: 1000ms, points: {a: 1s}}", 0},
        {"site: s", "site: t", MQTT},
        {"plc", "other", BUS | FIRST | OTHER},
        {"plc", "plc, connect_delay: 1s", BUS | FIRST | OTHER},
        {"plc", "plc, retries: 2", FIRST | OTHER},
        {"1111", "1112", FIRST},
        {"picky", "picky, writable: true", FIRST},
        {"picky", "picky, clock_sync: true", FIRST},
        {"picky", "picky, write_budget: {burst: 1}", FIRST},
        {"own}", "own, unit_id: 2}", OTHER},
        {"own}", "own, baud: 1200}", OTHER},
        {"own}", "own, points: {a: once}}", OTHER},
        {"token}", "token, public_read: true}", HTTP},
        {"token}", "token, hosts: [a]}", HTTP},
        {"username: u", "username: u, password: p", MQTT},
        {"username: u", "username: u, dead_band: 1", MQTT},
        {"1: first", "2: first", PROXY},
        {"{units", "{allow: [127.0.0.1], units", PROXY},
        {"file: h", "file: h, max_size: 1GB", HISTORY},
    };
    start();
    for (size_t i = 0; i < LENGTH(edits); i++) {
        unsigned parts = changed_parts(edits[i].old, edits[i].new);
        if (parts != edits[i].parts) {
            fail_msg("'%s' changed the parts %#x, not %#x", edits[i].new, parts, edits[i].parts);
        }
    }
}

static void the_content_of_other_files_counts(void **state) {
    (void)state;
    start();
    file_write("token", "b");
    assert_int_equal(changed_parts("", ""), HTTP);
    start();
    file_write("ca", "-----BEGIN CERTIFICATE-----\nb");
    assert_int_equal(changed_parts("", ""), MQTT);
    start();
    file_write("profiles/own.yaml", "points: {a: {input: 1}}");
    assert_int_equal(changed_parts("", ""), OTHER);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_edit_changes_only_the_parts_that_depend_on_it),
        cmocka_unit_test(the_content_of_other_files_counts),
    };
    return cmocka_run_group_tests(tests, site_create, site_destroy);
}
