#include "modbus/frame.h"

#include "modbus/bytes.h"

#include <assert.h>
#include <string.h>

enum {
    CRC_START = 0xFFFF,
    RTU_SHORTEST = RTU_OVERHEAD + 1,
};

static uint16_t crc_add(uint16_t crc, uint8_t byte) {
    // Eight rounds of the polynomial 0xA001 come to two shifts of the byte, and a term for its parity.
    unsigned low = (crc ^ byte) & 0xFF;
    return (uint16_t)(crc >> 8 ^ low << 6 ^ low << 7 ^ (__builtin_parity(low) ? 0xC001 : 0));
}

// Over a frame with its CRC, this is 0.
static uint16_t crc_of(const uint8_t *bytes, size_t length) {
    uint16_t crc = CRC_START;
    for (size_t i = 0; i < length; i++) {
        crc = crc_add(crc, bytes[i]);
    }
    return crc;
}

bool rtu_is_intact(const uint8_t *bytes, size_t length) {
    return length >= RTU_SHORTEST && length <= RTU_LIMIT && crc_of(bytes, length) == 0;
}

size_t rtu_intact_length(const uint8_t *bytes, size_t length) {
    uint16_t crc = CRC_START;
    for (size_t end = 1; end <= length && end <= RTU_LIMIT; end++) {
        crc = crc_add(crc, bytes[end - 1]);
        if (crc == 0 && end >= RTU_SHORTEST) {
            return end;
        }
    }
    return 0;
}

void rtu_wrap(struct frame *frame, uint8_t unit_id, const struct pdu *pdu) {
    frame->bytes[0] = unit_id;
    memcpy(frame->bytes + 1, pdu->bytes, pdu->length);
    uint16_t crc = crc_of(frame->bytes, 1 + pdu->length);
    frame->bytes[1 + pdu->length] = (uint8_t)crc;
    frame->bytes[2 + pdu->length] = (uint8_t)(crc >> 8);
    frame->length = pdu->length + RTU_OVERHEAD;
}

void rtu_unwrap(const uint8_t *bytes, size_t length, struct pdu *pdu) {
    assert(length >= RTU_SHORTEST && length <= RTU_LIMIT);
    pdu->length = length - RTU_OVERHEAD;
    memcpy(pdu->bytes, bytes + 1, pdu->length);
}

void mbap_wrap(struct frame *frame, struct mbap header, const struct pdu *pdu) {
    word_put(frame->bytes, header.transaction);
    word_put(frame->bytes + 2, 0);
    word_put(frame->bytes + 4, (uint16_t)(1 + pdu->length));
    frame->bytes[6] = header.unit_id;
    memcpy(frame->bytes + MBAP_SIZE, pdu->bytes, pdu->length);
    frame->length = MBAP_SIZE + pdu->length;
}

enum mbap_status mbap_unwrap(const uint8_t *bytes, size_t length, struct mbap *header, struct pdu *pdu) {
    if (length >= 4 && word_get(bytes + 2) != 0) {
        return MBAP_BROKEN;
    }
    if (length < 6) {
        return MBAP_PARTIAL;
    }
    size_t claimed = word_get(bytes + 4); // the unit id and the PDU
    if (claimed < 2 || claimed > 1 + PDU_LIMIT) {
        return MBAP_BROKEN;
    }
    if (length < 6 + claimed) {
        return MBAP_PARTIAL;
    }
    *header = (struct mbap){.transaction = word_get(bytes), .unit_id = bytes[6]};
    pdu->length = claimed - 1;
    memcpy(pdu->bytes, bytes + MBAP_SIZE, pdu->length);
    return MBAP_WHOLE;
}
