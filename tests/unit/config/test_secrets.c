#include "fixture.h"

#include <stdlib.h>
#include <sys/stat.h>

#define CERTIFICATE "-----BEGIN CERTIFICATE-----\nAA\n-----END CERTIFICATE-----\n"
#define KEY "-----BEGIN EC PRIVATE KEY-----\nAA\n-----END EC PRIVATE KEY-----\n"

static void reads_a_token_as_editors_save_it(void **state) {
    (void)state;
    const char *saved[] = {"abc", "abc\n", "\uFEFFabc\r\n", " abc \n\n"};
    for (size_t i = 0; i < LENGTH(saved); i++) {
        file_write("token", saved[i]);
        assert_string_equal(load("http: {token_file: token}")->http.token, "abc");
    }
}

static void refuses_an_unusable_token_file(void **state) {
    (void)state;
    file_write("token", "\n");
    assert_refused("http: {token_file: token}", "token is empty");
    file_write("token", "two\nlines\n");
    assert_refused("http: {token_file: token}", "one word");
    assert_refused("http: {token_file: absent}", "f:1:20: token_file: cannot read");
    assert_int_equal(mkfifo("pipe", 0600), 0);
    assert_refused("http: {token_file: pipe}", "no regular file");
}

static void takes_secrets_from_credentials(void **state) {
    (void)state;
    const char *yaml = "mqtt: {username: u, password_file: 'credential:broker'}";
    assert_refused(yaml, "LoadCredential=broker:FILE");
    assert_int_equal(mkdir("credentials", 0700), 0);
    setenv("CREDENTIALS_DIRECTORY", "credentials", 1);
    file_write("credentials/broker", "pass word\n");
    assert_string_equal(load(yaml)->mqtt->password, "pass word");
    assert_null(load("")->http.token);

    file_write("credentials/token", "from-systemd\n");
    file_write("token", "own\n");
    assert_string_equal(load("")->http.token, "from-systemd");
    assert_string_equal(load("http: {token_file: token}")->http.token, "own");
    assert_refused("http: {token_file: 'credential:../token'}", "without '/'");
    unsetenv("CREDENTIALS_DIRECTORY");
}

static void an_unlock_code_is_in_wire_order_and_keeps_leading_zeros(void **state) {
    (void)state;
    file_write("pin", "0017\n");
    const struct device_config *device =
        load(DEVICE("picky", "unlock: {serial_number: 0123, password_file: pin}"))->devices;
    assert_true(device->has_unlock_code);
    assert_int_equal(device->unlock_code[0], 0x0017);
    assert_int_equal(device->unlock_code[1], 0x0123);
}

static void refuses_an_incomplete_or_unclear_login(void **state) {
    (void)state;
    assert_refused(DEVICE("picky", "unlock: {password: 1234}"), "needs serial_number or serial_number_file");
    assert_refused(DEVICE("picky", "unlock: {password: 123}"),
                   "f:3:20: password must be exactly four digits");
    assert_refused(DEVICE("picky", "unlock: {password: 1234, password_file: pin}"), "not both");
    assert_refused(DEVICE("plain", "unlock: {password: 1234}"), "has no unlock code");
    assert_refused("mqtt: {password: x}", "needs a username");
}

static void no_message_quotes_a_secret(void **state) {
    (void)state;
    file_write("leak", "9876 x\n9876");
    const char *files[] = {
        DEVICE("picky", "unlock: {password: 98765}"),
        DEVICE("picky", "unlock: {password:9876}"),
        DEVICE("picky", "unlock: {9876, password: [9876]}"),
        DEVICE("picky", "unlock: 9876"),
        DEVICE("picky", "unlock: {password_file: leak}"),
        DEVICE("picky", "password=9876"),
        "http: {token_file: leak}",
        "http: {tls: {key: '-----BEGIN 9876'}}",
        "mqtt: {username: u, password: a,9876}",
        "mqtt: {username: u, password: *9876}",
        "mqtt: {username: u, password: !9876 }",
        "mqtt: {broker: 'mqtt://u:9876@h'}",
        "mqtt: mqtt://u:9876@h",
    };
    for (size_t i = 0; i < LENGTH(files); i++) {
        assert_null(strstr(refusal(files[i]), "9876"));
    }
}

static void reads_pem_files(void **state) {
    (void)state;
    file_write("c.pem", CERTIFICATE);
    file_write("k.pem", KEY);
    const struct config *config = load("http: {tls: {certificate: c.pem, key: k.pem}}\n"
                                       "mqtt: {tls: {ca: c.pem, certificate: c.pem, key: k.pem}}");
    assert_string_equal(config->http.tls_certificate, CERTIFICATE);
    assert_string_equal(config->http.tls_key, KEY);
    assert_true(config->mqtt->tls && is_in_site(config->mqtt->ca_file, "c.pem"));
    assert_true(is_in_site(config->mqtt->key_file, "k.pem"));
    assert_refused("http: {tls: {certificate: k.pem, key: c.pem}}", "holds no PRIVATE KEY");
    assert_refused("http: {tls: {certificate: c.pem}}", "both a certificate and a key");
    assert_refused("mqtt: {tls: {key: k.pem}}", "both a certificate and a key");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reads_a_token_as_editors_save_it),
        cmocka_unit_test(refuses_an_unusable_token_file),
        cmocka_unit_test(takes_secrets_from_credentials),
        cmocka_unit_test(an_unlock_code_is_in_wire_order_and_keeps_leading_zeros),
        cmocka_unit_test(refuses_an_incomplete_or_unclear_login),
        cmocka_unit_test(no_message_quotes_a_secret),
        cmocka_unit_test(reads_pem_files),
    };
    return cmocka_run_group_tests(tests, site_create, site_destroy);
}
