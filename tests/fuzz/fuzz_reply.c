// Whatever a bus delivers, what is taken for a reply must be one. The first five bytes choose the request.
#include "modbus/bytes.h"
#include "modbus/match.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static uint16_t words[READ_BIT_LIMIT];

static void require(bool condition) {
    if (!condition) {
        abort();
    }
}

static void request_choose(struct request *request, struct scatter *scatter, const uint8_t *choice) {
    static const uint8_t writes[] = {5, 6, 15, 16};
    static const uint16_t given[256] = {1, 2, 3};
    unsigned kind = choice[0] % 9;
    uint16_t address = word_get(choice + 1);
    if (kind < TABLE_COUNT) {
        uint16_t count = table_holds_bits(kind) ? 1 + choice[3] * 7 : 1 + choice[3] % READ_REGISTER_LIMIT;
        request_read(request, kind, address, count);
    } else if (kind < 8) {
        request_write(request, writes[kind - 4], address, given, kind < 6 ? 1 : 1 + choice[3] % 123);
    } else {
        *scatter = (struct scatter){.function = 0x43,
                                    .exception_function = address & 1 ? 0xC2 : 0,
                                    .count_bytes = address & 2 ? 2 : 1,
                                    .address_bytes = address & 4 ? 2 : 1,
                                    .echoes_addresses = address & 8};
        request_scattered(request, scatter, given, 1 + choice[3] % SCATTER_LIMIT);
    }
}

static void reply_use(const struct request *request, const struct pdu *reply) {
    if (!reply_exception(request, reply) && !function_writes(request->pdu.bytes[0])) {
        reply_words(request, reply, words);
    }
}

static void try_rtu(const struct request *request, uint8_t unit_id, const uint8_t *data, size_t size) {
    struct span span = rtu_find_reply(request, unit_id, data, size);
    if (span.length) {
        require(span.offset + span.length <= size && data[span.offset] == unit_id);
        require(rtu_is_intact(data + span.offset, span.length));
        struct pdu reply;
        rtu_unwrap(data + span.offset, span.length, &reply);
        require(reply_fits(request, &reply));
        reply_use(request, &reply);
    }
    span = rtu_find_frame(data, size);
    require(!span.length ||
            (span.offset + span.length <= size && rtu_is_intact(data + span.offset, span.length)));
    rtu_ends_in_damaged_reply(request, unit_id, data, size);
    rtu_echo_resembles_reply(request, unit_id);
}

// A fuzzer seldom finds a CRC, so each PDU is given one: both transports must then agree on it.
static void try_tcp(const struct request *request, uint8_t unit_id, const uint8_t *data, size_t size) {
    struct mbap header;
    struct pdu reply;
    if (mbap_unwrap(data, size, &header, &reply) != MBAP_WHOLE) {
        return;
    }
    require(MBAP_SIZE + reply.length <= size);
    struct frame frame;
    rtu_wrap(&frame, unit_id, &reply);
    bool found = rtu_find_reply(request, unit_id, frame.bytes, frame.length).length == frame.length;
    require(found == reply_fits(request, &reply));
    try_rtu(request, unit_id, frame.bytes, frame.length);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size >= 5) {
        struct request request;
        struct scatter scatter;
        request_choose(&request, &scatter, data);
        try_rtu(&request, data[4], data + 5, size - 5);
        try_tcp(&request, data[4], data + 5, size - 5);
    }
    return 0;
}
