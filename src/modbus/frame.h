// What goes around a PDU: the unit id and CRC of RTU, or the MBAP header of Modbus/TCP. Pure.
#pragma once

#include "modbus/pdu.h"

enum {
    RTU_OVERHEAD = 3, // a unit id before the PDU, and the CRC after it
    RTU_LIMIT = PDU_LIMIT + RTU_OVERHEAD,
    MBAP_SIZE = 7,
    FRAME_LIMIT = PDU_LIMIT + MBAP_SIZE
};

struct frame {
    uint8_t bytes[FRAME_LIMIT];
    size_t length;
};

// Whether these bytes end in the CRC of the rest, and hold at least a unit id and a function.
bool rtu_is_intact(const uint8_t *bytes, size_t length);
// The length of the shortest intact frame that starts here; 0 if there is none.
size_t rtu_intact_length(const uint8_t *bytes, size_t length);
void rtu_wrap(struct frame *frame, uint8_t unit_id, const struct pdu *pdu);
// Of an intact frame, whose first byte is its unit id.
void rtu_unwrap(const uint8_t *bytes, size_t length, struct pdu *pdu);

struct mbap {
    uint16_t transaction;
    uint8_t unit_id;
};

enum mbap_status {
    MBAP_WHOLE,
    MBAP_PARTIAL,
    MBAP_BROKEN // an impossible protocol or length: the stream cannot be followed any further
};

void mbap_wrap(struct frame *frame, struct mbap header, const struct pdu *pdu);
// Takes the frame that starts a stream. A whole one is MBAP_SIZE + `pdu->length` bytes long.
enum mbap_status mbap_unwrap(const uint8_t *bytes, size_t length, struct mbap *header, struct pdu *pdu);
