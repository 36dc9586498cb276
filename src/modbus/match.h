// Telling the reply to a request from all else that a bus may deliver. Pure.
#pragma once

#include "modbus/frame.h"

// Whether this answers the request: as an exception, or with its function, its length and all that a reply
// repeats of it.
bool reply_fits(const struct request *request, const struct pdu *reply);
// Of a reply that fits; 0 if it is no exception.
uint8_t reply_exception(const struct request *request, const struct pdu *reply);

// A run of received bytes. Its length is 0 if there is none.
struct span {
    size_t offset, length;
};

// The first intact RTU frame from this unit that fits the request.
struct span rtu_find_reply(const struct request *request, uint8_t unit_id, const uint8_t *bytes,
                           size_t length);
// The first intact RTU reply, from any unit to any request.
struct span rtu_find_frame(const uint8_t *bytes, size_t length);
// Whether these bytes end in what is evidently the reply, whole but damaged.
bool rtu_ends_in_damaged_reply(const struct request *request, uint8_t unit_id, const uint8_t *bytes,
                               size_t length);
// Whether the echo of this request could be taken for its reply: always with functions 5 and 6, and with the
// others at a few addresses.
bool rtu_echo_resembles_reply(const struct request *request, uint8_t unit_id);
