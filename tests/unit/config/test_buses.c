#include "fixture.h"

#include <unistd.h>

static void reads_each_transport(void **state) {
    (void)state;
    const struct config *config = load("buses:\n"
                                       "  a: {serial: tty, echo: yes, rs485: true, rts: Down, baud: 56000}\n"
                                       "  b: {tcp: plc.example.org}\n"
                                       "  c: {rtu_over_tcp: '[2001:db8::1]:4001', connect_delay: 1s}\n");
    const struct bus_config *a = &config->buses[0], *b = a + 1, *c = a + 2;
    assert_int_equal(config->bus_count, 3);
    assert_true(a->link.transport == TRANSPORT_SERIAL && is_in_site(a->link.path, "tty"));
    assert_true(a->link.echo && a->link.rs485 && a->link.rts == RTS_DOWN && a->device_count == 0);
    assert_true(line_equal(&a->line, &(struct line){56000, PARITY_EVEN, 1}));
    assert_true(a->timeout == 500 * MILLISECOND && b->timeout == SECOND);
    assert_int_equal(b->link.transport, TRANSPORT_TCP);
    assert_string_equal(b->address, "plc.example.org:502");
    assert_true(c->link.transport == TRANSPORT_RTU_OVER_TCP && c->link.connect_delay == SECOND);
    assert_string_equal(c->link.host, "2001:db8::1");
    assert_string_equal(c->address, "[2001:db8::1]:4001");
}

static void refuses_unclear_addresses(void **state) {
    (void)state;
    assert_refused("buses: {a: }", "f:1:9: bus 'a' needs exactly one of serial, tcp and rtu_over_tcp");
    assert_refused("buses: {a: {tcp: h, serial: s}}", "exactly one");
    assert_refused("buses: {a: {rtu_over_tcp: h}}", "f:1:27: rtu_over_tcp needs a port");
    assert_refused("buses: {a: {tcp: 'h:65536'}}", "a port from 1 to 65535");
    assert_refused("buses: {a: {tcp: 'h:'}}", "a port from 1 to 65535");
    assert_refused("buses: {a: {tcp: 502}}", "must be HOST:PORT");
    assert_refused("buses: {a: {tcp: '192.000.002.010:502'}}", "without leading zeros");
    assert_refused("buses: {a: {tcp: '::1:502'}}", "needs brackets");
    assert_refused("buses: {a: {tcp: 'tcp://h:502'}}", "is no URL");
}

static void refuses_options_of_another_transport(void **state) {
    (void)state;
    assert_refused("buses: {a: {tcp: h, rts: up}}", "f:1:26: rts is for serial buses only");
    assert_refused("buses: {a: {rtu_over_tcp: 'h:1', rs485: true}}", "rs485 is for serial buses only");
    assert_refused("buses: {a: {tcp: h, echo: true}}", "echo is for serial and rtu_over_tcp");
}

static void merges_buses_with_one_host_and_port(void **state) {
    (void)state;
    const struct config *config = load("buses:\n"
                                       "  a: {tcp: plc, timeout: 2s}\n"
                                       "  b: {tcp: 'PLC:0502', timeout: 3s, connect_delay: 1s}\n"
                                       "  c: {tcp: 'plc:503'}\n"
                                       "devices:\n"
                                       "  x: {profile: plain, bus: a, unit_id: 1}\n"
                                       "  y: {profile: plain, bus: b, unit_id: 2}\n");
    const struct bus_config *bus = &config->buses[0];
    assert_true(config->bus_count == 2 && bus->device_count == 2 && bus->link.connect_delay == SECOND);
    assert_string_equal(config->devices[1].bus->name, "a");
    assert_true(bus->devices[0]->timeout == 2 * SECOND && bus->devices[1]->timeout == 3 * SECOND);

    assert_refused("buses: {a: {tcp: h}, b: {tcp: h}}\n"
                   "devices: {x: {profile: plain, bus: a}, y: {profile: plain, bus: b}}",
                   "devices 'x' and 'y' both have unit_id 1 on bus 'a' (h:502)");
    assert_refused("buses: {a: {tcp: '[::1]'}, b: {rtu_over_tcp: '[0::1]:502'}}", "the same protocol");
}

static void refuses_two_buses_on_one_port_whether_plugged_in_or_not(void **state) {
    (void)state;
    const char *yaml = "buses:\n  a: {serial: port}\n  b: {serial: by-id}\n";
    load(yaml);
    assert_int_equal(symlink("profiles/../port", "by-id"), 0);
    assert_refused(yaml, "f:3:15: buses 'a' and 'b' are on the same serial port");
    file_write("port", "");
    assert_refused(yaml, "f:3:15: buses 'a' and 'b' are on the same serial port");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reads_each_transport),
        cmocka_unit_test(refuses_unclear_addresses),
        cmocka_unit_test(refuses_options_of_another_transport),
        cmocka_unit_test(merges_buses_with_one_host_and_port),
        cmocka_unit_test(refuses_two_buses_on_one_port_whether_plugged_in_or_not),
    };
    return cmocka_run_group_tests(tests, site_create, site_destroy);
}
