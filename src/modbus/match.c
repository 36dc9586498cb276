#include "modbus/match.h"

#include <string.h>

enum {
    EXCEPTION_SIZE = 2,
    WRITE_REPLY_SIZE = 5
};

// The bytes with which the RTU frame of a reply must begin.
struct head {
    uint8_t bytes[1 + WRITE_REPLY_SIZE];
    size_t length;
};

static struct head head_expected(const struct request *request, uint8_t unit_id) {
    struct head head = {.bytes = {unit_id}};
    const uint8_t *asked = request->pdu.bytes;
    if (request->scatter || function_writes(asked[0])) {
        size_t repeated = request->scatter ? 1 + (size_t)request->scatter->count_bytes : WRITE_REPLY_SIZE;
        memcpy(head.bytes + 1, asked, repeated);
        head.length = 1 + repeated;
    } else {
        head.bytes[1] = asked[0];
        head.bytes[2] = (uint8_t)(request->reply_length - 2);
        head.length = 3;
    }
    return head;
}

static size_t head_differences(const struct head *head, const uint8_t *bytes, size_t length) {
    size_t differences = 0;
    for (size_t i = 0; i < head->length && i < length; i++) {
        differences += head->bytes[i] != bytes[i];
    }
    return differences;
}

static bool is_exception(const struct request *request, const uint8_t *pdu) {
    uint8_t other = request->scatter ? request->scatter->exception_function : 0;
    bool flagged =
        pdu[0] == (request->pdu.bytes[0] | EXCEPTION_FLAG) || (other && pdu[0] == (other | EXCEPTION_FLAG));
    return flagged && pdu[1] != 0;
}

static bool addresses_are_repeated(const struct request *request, const uint8_t *pdu) {
    const struct scatter *scatter = request->scatter;
    for (size_t i = 0; scatter && scatter->echoes_addresses && i < request->count; i++) {
        const uint8_t *asked = request->pdu.bytes + 1 + scatter->count_bytes + i * scatter->address_bytes;
        const uint8_t *told = pdu + 1 + scatter->count_bytes + i * scatter_entry_size(scatter);
        if (memcmp(asked, told, scatter->address_bytes) != 0) {
            return false;
        }
    }
    return true;
}

uint8_t reply_exception(const struct request *request, const struct pdu *reply) {
    return reply->length == EXCEPTION_SIZE && is_exception(request, reply->bytes) ? reply->bytes[1] : 0;
}

bool reply_fits(const struct request *request, const struct pdu *reply) {
    if (reply->length != request->reply_length) {
        return reply_exception(request, reply) != 0;
    }
    struct head head = head_expected(request, 0);
    return memcmp(head.bytes + 1, reply->bytes, head.length - 1) == 0 &&
           addresses_are_repeated(request, reply->bytes);
}

// The length of the intact reply of a standard function that starts here, or 0.
static size_t standard_frame_length(const uint8_t *bytes, size_t length) {
    if (length < RTU_OVERHEAD + EXCEPTION_SIZE) {
        return 0;
    }
    size_t size = 0;
    if (bytes[1] & EXCEPTION_FLAG) {
        size = RTU_OVERHEAD + EXCEPTION_SIZE;
    } else if (function_writes(bytes[1])) {
        size = RTU_OVERHEAD + WRITE_REPLY_SIZE;
    } else if (bytes[1] >= FUNCTION_READ_COILS && bytes[1] <= FUNCTION_READ_INPUT) {
        size = RTU_OVERHEAD + 2 + (size_t)bytes[2];
    }
    return size <= length && rtu_is_intact(bytes, size) ? size : 0;
}

// Another frame's data may look like anything, so it is passed over whole. 00 and FF are what a line makes of
// a driver switching on: with the reply behind them, they would now and then pass a CRC.
static size_t bytes_to_pass(const uint8_t *bytes, size_t length) {
    size_t size = bytes[0] == 0x00 || bytes[0] == 0xFF ? 0 : standard_frame_length(bytes, length);
    return size ? size : 1;
}

struct span rtu_find_reply(const struct request *request, uint8_t unit_id, const uint8_t *bytes,
                           size_t length) {
    const struct head head = head_expected(request, unit_id);
    const size_t size = RTU_OVERHEAD + request->reply_length;
    const size_t shortest = RTU_OVERHEAD + EXCEPTION_SIZE;
    size_t data_end = 0; // of a reply that is unfinished or damaged: five of its bytes are no exception
    for (size_t at = 0; at + shortest <= length; at += bytes_to_pass(bytes + at, length - at)) {
        const uint8_t *frame = bytes + at;
        if (head_differences(&head, frame, length - at) == 0) {
            if (at + size <= length && rtu_is_intact(frame, size) &&
                addresses_are_repeated(request, frame + 1)) {
                return (struct span){at, size};
            }
            data_end = at + size;
        }
        if (at >= data_end && frame[0] == unit_id && is_exception(request, frame + 1) &&
            rtu_is_intact(frame, shortest)) {
            return (struct span){at, shortest};
        }
    }
    return (struct span){0};
}

struct span rtu_find_frame(const uint8_t *bytes, size_t length) {
    for (size_t at = 0; at < length; at++) {
        size_t size = standard_frame_length(bytes + at, length - at);
        if (size) {
            return (struct span){at, size};
        }
    }
    // Only its CRC tells where a vendor function ends, and that is too weak a sign to look for everywhere.
    return (struct span){0, rtu_intact_length(bytes, length)};
}

bool rtu_ends_in_damaged_reply(const struct request *request, uint8_t unit_id, const uint8_t *bytes,
                               size_t length) {
    size_t size = RTU_OVERHEAD + request->reply_length;
    if (length < size) {
        return false;
    }
    const struct head head = head_expected(request, unit_id);
    const uint8_t *frame = bytes + length - size;
    return head_differences(&head, frame, size) <= 1 && rtu_find_frame(bytes, length).length == 0;
}

bool rtu_echo_resembles_reply(const struct request *request, uint8_t unit_id) {
    // An intact frame stays intact when zeros follow it.
    struct frame echo = {0};
    rtu_wrap(&echo, unit_id, &request->pdu);
    size_t size = RTU_OVERHEAD + request->reply_length;
    return rtu_find_reply(request, unit_id, echo.bytes, size).length == size;
}
