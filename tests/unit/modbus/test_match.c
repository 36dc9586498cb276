#include "modbus/match.h"
#include "peer.h"

// Where the reply of unit 1 starts, or -1.
static int offset_in(const struct request *request, const char *script) {
    struct frame bytes = frame_of(script);
    struct span span = rtu_find_reply(request, 1, bytes.bytes, bytes.length);
    return span.length ? (int)span.offset : -1;
}

static void a_reply_has_the_unit_function_and_length(void **state) {
    (void)state;
    struct request request = reading(0, 1, 0).request;
    assert_int_equal(offset_in(&request, R), 0);
    assert_int_equal(offset_in(&request, "01 83 71 crc"), 0);
    assert_int_equal(offset_in(&request, "02 03 02 00 2A crc | " R), 7);
    assert_int_equal(offset_in(&request, "01 03 02 | " R), 3);
    assert_int_equal(offset_in(&request, "02 03 02 00 2A crc"), -1);
    assert_int_equal(offset_in(&request, "01 04 02 00 2A crc"), -1);
    assert_int_equal(offset_in(&request, "01 03 04 00 2A 00 2A crc"), -1);
    assert_int_equal(offset_in(&request, "01 03 01 2A crc 00"), -1);
    assert_int_equal(offset_in(&request, "01 84 02 crc"), -1);
    assert_int_equal(offset_in(&request, "01 83 00 crc"), -1);
}

static void every_value_is_found_behind_a_glitch(void **state) {
    (void)state;
    struct request request = reading(0, 2, 0).request;
    for (unsigned value = 0; value <= UINT16_MAX; value++) {
        struct frame frame;
        rtu_wrap(&frame, 1, &(struct pdu){{3, 4, 0, 0, (uint8_t)(value >> 8), (uint8_t)value}, 6});
        uint8_t bytes[10] = {0};
        memcpy(bytes + 1, frame.bytes, frame.length);
        assert_int_equal(rtu_find_reply(&request, 1, bytes, sizeof(bytes)).offset, 1);
    }
}

static void no_flipped_bit_passes(void **state) {
    (void)state;
    struct request request = reading(0, 1, 0).request;
    for (size_t bit = 0; bit < 7 * 8; bit++) {
        struct frame frame = frame_of(R);
        frame.bytes[bit / 8] ^= 1 << bit % 8;
        assert_int_equal(rtu_find_reply(&request, 1, frame.bytes, frame.length).length, 0);
        assert_true(rtu_ends_in_damaged_reply(&request, 1, frame.bytes, frame.length));
    }
    struct frame other = frame_of("02 03 02 00 2A crc"), noise = frame_of("55 55 55 55 55 55 55");
    assert_false(rtu_ends_in_damaged_reply(&request, 1, other.bytes, other.length));
    assert_false(rtu_ends_in_damaged_reply(&request, 1, noise.bytes, noise.length));
}

static void data_that_looks_like_a_frame_is_data(void **state) {
    (void)state;
    struct request request = reading(0, 4, 0).request;
    assert_int_equal(offset_in(&request, "01 03 08 01 83 02 C0 F1 00"), -1);
    assert_int_equal(offset_in(&request, "01 03 08 01 83 02 C0 F1 00 00 00 12 34"), -1);
    assert_int_equal(offset_in(&request, "01 03 08 01 83 02 C0 F1 00 00 00 crc"), 0);
    request = reading(0, 1, 0).request;
    assert_int_equal(offset_in(&request, "02 03 08 " R " 00 crc"), -1);
}

static void a_write_is_acknowledged_with_its_address_and_value(void **state) {
    (void)state;
    struct request request = writing(6, 5, 7, 0).request;
    assert_int_equal(offset_in(&request, "01 06 00 05 00 07 crc"), 0);
    assert_int_equal(offset_in(&request, "01 06 00 05 00 08 crc"), -1);
    assert_int_equal(offset_in(&request, "01 06 00 04 00 07 crc"), -1);
    request = writing(16, 5, 7, 0).request;
    assert_int_equal(offset_in(&request, "01 10 00 05 00 01 crc"), 0);
    assert_int_equal(offset_in(&request, "01 10 00 05 00 02 crc"), -1);
}

static void a_vendor_function_has_its_own_shape_and_exceptions(void **state) {
    (void)state;
    const struct scatter scatter = {.function = 0x43,
                                    .exception_function = 0xC2,
                                    .count_bytes = 1,
                                    .address_bytes = 1,
                                    .echoes_addresses = true};
    struct request request;
    request_scattered(&request, &scatter, (uint16_t[]){4, 9}, 2);
    assert_int_equal(offset_in(&request, "01 43 02 04 00 01 09 00 02 crc"), 0);
    assert_int_equal(offset_in(&request, "01 43 02 04 00 01 08 00 02 crc"), -1);
    assert_int_equal(offset_in(&request, "01 C2 02 crc"), 0);
    assert_int_equal(offset_in(&request, "01 C3 02 crc"), 0);
    assert_int_equal(offset_in(&request, "01 C4 02 crc"), -1);
    struct pdu truncated = pdu_of("43 02 04 00 01");
    assert_false(reply_fits(&request, &truncated));
}

static void some_echoes_would_pass_for_replies(void **state) {
    (void)state;
    struct request request = writing(5, 0, 1, 0).request;
    assert_true(rtu_echo_resembles_reply(&request, 1));
    request = writing(16, 0, 1, 0).request;
    assert_false(rtu_echo_resembles_reply(&request, 1));
    request_read(&request, TABLE_HOLDING, 0, 2);
    assert_false(rtu_echo_resembles_reply(&request, 1));
    // The address's high byte reads as the byte count.
    request_read(&request, TABLE_COIL, 0x0300, 24);
    assert_true(rtu_echo_resembles_reply(&request, 1));
    request_read(&request, TABLE_HOLDING, 0x0400, 2);
    assert_true(rtu_echo_resembles_reply(&request, 1));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_reply_has_the_unit_function_and_length),
        cmocka_unit_test(every_value_is_found_behind_a_glitch),
        cmocka_unit_test(no_flipped_bit_passes),
        cmocka_unit_test(data_that_looks_like_a_frame_is_data),
        cmocka_unit_test(a_write_is_acknowledged_with_its_address_and_value),
        cmocka_unit_test(a_vendor_function_has_its_own_shape_and_exceptions),
        cmocka_unit_test(some_echoes_would_pass_for_replies),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
