// The keys that describe the device as a whole.
#include "support.h"

static void a_bare_device_has_the_defaults(void **state) {
    (void)state;
    const struct profile *profile = loaded("points: {a: {input: 0}}");
    const struct protocol *protocol = &profile->protocol;
    assert_true(line_equal(&profile->line, &(struct line){9600, PARITY_EVEN, 1}));
    assert_true(profile->baud_count == 0 && profile->framing_count == 0);
    assert_true(profile->unit_id == 1 && matcher_accepts(&profile->unit_ids, 255));
    for (unsigned function = 0; function < LENGTH(protocol->functions); function++) {
        assert_int_equal(protocol->functions[function],
                         (function >= 1 && function <= 6) || function == 15 || function == 16);
    }
    assert_true(protocol->max_read == 125 && protocol->max_read_bits == 2000 && protocol->max_write == 123);
    assert_true(protocol->read_gaps && protocol->invalid_value_exception == 3);
    assert_true(protocol->traffic_timeout == NO_POINT && profile->model == NO_POINT && !profile->unlock);
}

static void the_line_and_unit_ids_are_read(void **state) {
    (void)state;
    const struct profile *profile =
        loaded("line: {baud: 56000, parity: none, stop_bits: 2, bauds: [9600, 56000], framings: [8e1, 8N2]}\n"
               "unit_id: 254\n"
               "unit_ids: [1 - 247, 254]\n"
               "points: {a: {input: 0}}");
    assert_true(line_equal(&profile->line, &(struct line){56000, PARITY_NONE, 2}));
    assert_true(profile->baud_count == 2 && profile->bauds[1] == 56000);
    assert_true(profile->framings[0].parity == PARITY_EVEN && profile->framings[0].stop_bits == 1);
    assert_true(profile->framings[1].parity == PARITY_NONE && profile->framings[1].stop_bits == 2);
    assert_true(matcher_accepts(&profile->unit_ids, 247) && !matcher_accepts(&profile->unit_ids, 248));
}

static void the_protocol_is_read(void **state) {
    (void)state;
    const struct profile *profile = loaded(
        "protocol:\n"
        "  functions: [3-4, 0x43]\n"
        "  address_offset: -1\n"
        "  request_interval: 1s\n"
        "  silence: 4ms\n"
        "  silence_characters: 4.5\n"
        "  write_pause: 30ms\n"
        "  latency: 20ms\n"
        "  traffic_timeout: b\n"
        "  exceptions: {0x21: stopped}\n"
        "  fixed_reads: [{input: [0x71, 0x73]}]\n"
        "  scattered_reads:\n"
        "    - {function: 0x42, table: holding, max: 6, echoes_addresses: true}\n"
        "    - {function: 0x43, table: input, max: 13, count_bytes: 2, address_bytes: 1, base: 30000,\n"
        "       exception_function: 0xC2}\n"
        "points: {a: {input: 0x71}, b: {holding: 1}}");
    const struct protocol *protocol = &profile->protocol;
    assert_true(protocol->functions[3] && protocol->functions[4] && !protocol->functions[6]);
    assert_true(protocol->request_interval == SECOND && protocol->silence == 4 * MILLISECOND);
    assert_true(protocol->write_pause == 30 * MILLISECOND && protocol->latency == 20 * MILLISECOND);
    assert_true(protocol->silence_characters == 4.5 && protocol->traffic_timeout == 1);
    assert_string_equal(profile_exception(profile, 0x21), "stopped");
    assert_int_equal(point_named("a")->address, 0x70);
    assert_true(protocol->fixed_reads[0].table == TABLE_INPUT && protocol->fixed_reads[0].count == 2);
    assert_memory_equal(protocol->fixed_reads[0].returns, ((uint16_t[]){0x70, 0x72}), 4);
    const struct scatter *unused = &protocol->scatters[0], *used = profile_scatter(profile);
    assert_true(unused->table == TABLE_HOLDING && unused->echoes_addresses);
    assert_true(unused->count_bytes == 1 && unused->address_bytes == 2);
    assert_true(used->function == 0x43 && used->exception_function == 0x42 && used->max == 13);
    assert_true(used->count_bytes == 2 && used->address_bytes == 1 && used->base == 30000);
}

static void a_list_without_functions_for_bits_gets_those_that_are_needed(void **state) {
    (void)state;
    const bool *has = loaded("protocol: {functions: [3, 4, 6, 16]}\n"
                             "points: {door: {discrete: 0}, pump: {coil: 0, access: rw}}")
                          ->protocol.functions;
    assert_true(has[1] && has[2] && has[5] && !has[15]);
    has = loaded("protocol: {functions: [3]}\npoints: {pump: {coil: 0}}")->protocol.functions;
    assert_true(has[1] && !has[2] && !has[5]);
}

static void the_unlock_and_signature_are_read(void **state) {
    (void)state;
    const struct profile *profile =
        loaded("unlock: {holding: 0x80, code: [pin, serial], type: bcd16, identity: serial, lasts: 30s,\n"
               "         open_when: {open: true}, time_left: left, max_attempts: 5, exception: 0x51}\n"
               "signature: {match: {left: any}, model: open}\n"
               "points: {open: {holding: 0x80, bits: 15}, left: {holding: 0x80, bits: 0-7}}");
    const struct unlock *unlock = profile->unlock;
    assert_true(unlock->address == 0x80 && unlock->part_count == 2 && unlock->identity == 1);
    assert_string_equal(unlock->parts[0], "pin");
    assert_true(unlock->type == TYPE_BCD16 && unlock->lasts == 30 * SECOND && unlock->time_left == 1);
    assert_true(unlock->max_attempts == 5 && unlock->exception == 0x51 && unlock->open_when.count == 1);
    assert_true(profile->signature.count == 1 && profile->signature.tests[0].point == 1);
    assert_int_equal(profile->model, 0);
}

static void thermostats_are_read(void **state) {
    (void)state;
    const struct profile *profile =
        loaded("thermostats:\n"
               "  room: {temperature: t, setpoint: s, power: p, mode: m, modes: {heat: winter}}\n"
               "points: {t: {input: 0}, s: {holding: 0}, p: {coil: 0}, m: {holding: 1, enum: {1: winter}}}");
    const struct thermostat *room = &profile->thermostats[0];
    assert_string_equal(room->title, "room");
    assert_true(room->temperature == 0 && room->setpoint == 1 && room->power == 2 && room->mode == 3);
    assert_true(room->heating == NO_POINT && room->cooling == NO_POINT && !room->cool_label);
    assert_string_equal(room->heat_label, "winter");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_bare_device_has_the_defaults),
        cmocka_unit_test(the_line_and_unit_ids_are_read),
        cmocka_unit_test(the_protocol_is_read),
        cmocka_unit_test(the_unlock_and_signature_are_read),
        cmocka_unit_test(thermostats_are_read),
        cmocka_unit_test(a_list_without_functions_for_bits_gets_those_that_are_needed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
