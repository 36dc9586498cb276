// The frames are the examples of the Modbus application protocol, version 1.1b3, unless they are a vendor's.
#include "modbus/serve.h"
#include "peer.h"

static const struct scatter compact = {
    .function = 0x43, .table = TABLE_INPUT, .max = 13, .count_bytes = 1, .address_bytes = 1, .base = 30000};
static const struct scatter wide = {.function = 0x42,
                                    .table = TABLE_INPUT,
                                    .max = 6,
                                    .count_bytes = 2,
                                    .address_bytes = 2,
                                    .echoes_addresses = true};

// Takes a request to the server's side, and its reply back.
static void assert_round_trip(const struct request *request, const uint16_t *words, const char *asked,
                              const char *answered) {
    assert_bytes(request->pdu, asked);
    struct frame frame;
    rtu_wrap(&frame, 1, &request->pdu);
    assert_int_equal(rtu_request_length(frame.bytes, frame.length, request->scatter), frame.length);

    struct query query;
    struct pdu reply;
    assert_int_equal(query_parse(&query, &request->pdu, request->scatter), 0);
    assert_int_equal(query.count, request->count);
    query_reply(&query, words, &reply);
    assert_bytes(reply, answered);
    assert_int_equal(reply.length, request->reply_length);
    if (!query.writes) {
        reply_words(request, &reply, query.words);
    }
    assert_memory_equal(query.words, words, request->count * sizeof(*words));
}

static void reads_follow_the_standard(void **state) {
    (void)state;
    struct request request;
    request_read(&request, TABLE_COIL, 19, 19);
    const uint16_t coils[] = {1, 0, 1, 1, 0, 0, 1, 1, 1, 1, 0, 1, 0, 1, 1, 0, 1, 0, 1};
    assert_round_trip(&request, coils, "01 00 13 00 13", "01 03 CD 6B 05");
    request_read(&request, TABLE_HOLDING, 107, 3);
    assert_round_trip(&request, (uint16_t[]){555, 0, 100}, "03 00 6B 00 03", "03 06 02 2B 00 00 00 64");
    request_read(&request, TABLE_INPUT, 8, 1);
    assert_round_trip(&request, (uint16_t[]){10}, "04 00 08 00 01", "04 02 00 0A");
}

static void writes_follow_the_standard(void **state) {
    (void)state;
    struct request request;
    request_write(&request, 5, 172, (uint16_t[]){1}, 1);
    assert_round_trip(&request, (uint16_t[]){1}, "05 00 AC FF 00", "05 00 AC FF 00");
    request_write(&request, 6, 1, (uint16_t[]){3}, 1);
    assert_round_trip(&request, (uint16_t[]){3}, "06 00 01 00 03", "06 00 01 00 03");
    const uint16_t coils[] = {1, 0, 1, 1, 0, 0, 1, 1, 1, 0};
    request_write(&request, 15, 19, coils, 10);
    assert_round_trip(&request, coils, "0F 00 13 00 0A 02 CD 01", "0F 00 13 00 0A");
    const uint16_t words[] = {10, 258};
    request_write(&request, 16, 1, words, 2);
    assert_round_trip(&request, words, "10 00 01 00 02 04 00 0A 01 02", "10 00 01 00 02");
}

static void scattered_reads_follow_their_description(void **state) {
    (void)state;
    struct request request;
    const uint16_t addresses[] = {30001, 30019}, values[] = {980, 310};
    request_scattered(&request, &compact, addresses, 2);
    assert_round_trip(&request, values, "43 02 01 13", "43 02 03 D4 01 36");
    request_scattered(&request, &wide, addresses, 2);
    assert_round_trip(&request, values, "42 00 02 75 31 75 43", "42 00 02 75 31 03 D4 75 43 01 36");
}

static void bad_requests_get_the_standards_exception(void **state) {
    (void)state;
    static const struct {
        const char *request;
        uint8_t exception;
    } cases[] = {
        {"2B 0E 01 00", 1},
        {"83 00 00 00 01", 1},
        {"03 00 00 00 00", 3},
        {"03 00 00 00 7D", 0},
        {"03 00 00 00 7E", 3},
        {"01 00 00 07 D0", 0},
        {"01 00 00 07 D1", 3},
        {"03 FF FF 00 01", 0},
        {"03 FF FF 00 02", 2},
        {"03 00 00 00", 3},
        {"03 00 00 00 01 00", 3},
        {"05 00 00 00 01", 3},
        {"10 00 00 00 01 01 00 00", 3},
        {"10 00 00 00 02 04 00 00", 3},
        {"43 00", 3},
        {"43 02 01", 3},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        struct query query;
        struct pdu request = pdu_of(cases[i].request);
        assert_int_equal(query_parse(&query, &request, &compact), cases[i].exception);
    }
}

static void the_crc_agrees_with_the_bitwise_one_for_every_byte(void **state) {
    (void)state;
    struct frame frame;
    for (unsigned unit = 0; unit < 256; unit++) {
        char script[32];
        text_print(script, sizeof(script), "%02X 03 02 00 2A crc", unit);
        struct pdu pdu = pdu_of("03 02 00 2A");
        rtu_wrap(&frame, (uint8_t)unit, &pdu);
        assert_bytes(frame, script);
    }
    assert_bytes(frame_of("01 03 02 00 2A crc"), R);
}

static void an_mbap_header_is_judged_as_soon_as_it_can_be(void **state) {
    (void)state;
    static const struct {
        const char *stream;
        enum mbap_status status;
    } cases[] = {
        {"12 34 00", MBAP_PARTIAL},
        {"12 34 00 01", MBAP_BROKEN},
        {"12 34 00 00 FF FF", MBAP_BROKEN},
        {"12 34 00 00 00 FF", MBAP_BROKEN},
        {"12 34 00 00 00 01", MBAP_BROKEN},
        {"12 34 00 00 00 FE 01", MBAP_PARTIAL},
        {"12 34 00 00 00 02 09", MBAP_PARTIAL},
        {"12 34 00 00 00 02 09 07 AA", MBAP_WHOLE},
    };
    struct mbap header = {0};
    struct pdu pdu = {0};
    for (size_t i = 0; i < LENGTH(cases); i++) {
        struct frame stream = frame_of(cases[i].stream);
        assert_int_equal(mbap_unwrap(stream.bytes, stream.length, &header, &pdu), cases[i].status);
    }
    assert_int_equal(header.transaction, 0x1234);
    assert_int_equal(header.unit_id, 9);
    assert_bytes(pdu, "07");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reads_follow_the_standard),
        cmocka_unit_test(writes_follow_the_standard),
        cmocka_unit_test(scattered_reads_follow_their_description),
        cmocka_unit_test(bad_requests_get_the_standards_exception),
        cmocka_unit_test(the_crc_agrees_with_the_bitwise_one_for_every_byte),
        cmocka_unit_test(an_mbap_header_is_judged_as_soon_as_it_can_be),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
