// The server's side of Modbus: understanding a request and building its reply. Pure.
// `scatter` is the vendor function that the server knows, or NULL.
#pragma once

#include "modbus/frame.h"

// A request, taken apart.
struct query {
    uint8_t function;
    enum table table;
    bool writes;
    uint16_t address, count;
    const struct scatter *scatter; // NULL unless this is a scattered read
    // The values to write, or the addresses of a scattered read with their base added.
    uint16_t words[WRITE_BIT_LIMIT];
};

// The length of the RTU request that starts here, CRC included; 0 until enough of it has come to tell. It may
// exceed `length`, and the CRC is still to be checked. An unknown function ends where a CRC first fits.
size_t rtu_request_length(const uint8_t *bytes, size_t length, const struct scatter *scatter);

// 0, or the exception with which the standard refuses this request. `query->function` is set either way.
uint8_t query_parse(struct query *query, const struct pdu *request, const struct scatter *scatter);
// `words` holds the `query->count` values of a read; a write needs none.
void query_reply(const struct query *query, const uint16_t *words, struct pdu *reply);
void exception_reply(uint8_t function, uint8_t exception, struct pdu *reply);
