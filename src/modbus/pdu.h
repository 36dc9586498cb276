// Modbus requests and replies, without addressing or checksum. Pure.
#pragma once

#include "base/wire.h"

#include <stddef.h>

enum {
    PDU_LIMIT = 253,
    READ_REGISTER_LIMIT = 125,
    READ_BIT_LIMIT = 2000,
    WRITE_REGISTER_LIMIT = 123,
    WRITE_BIT_LIMIT = 1968,
    EXCEPTION_FLAG = 0x80, // set in the function code of an exception
    COIL_ON = 0xFF00,
};

enum function {
    FUNCTION_READ_COILS = 1,
    FUNCTION_READ_DISCRETE = 2,
    FUNCTION_READ_HOLDING = 3,
    FUNCTION_READ_INPUT = 4,
    FUNCTION_WRITE_COIL = 5,
    FUNCTION_WRITE_REGISTER = 6,
    FUNCTION_WRITE_COILS = 15,
    FUNCTION_WRITE_REGISTERS = 16,
};

enum exception {
    EXCEPTION_ILLEGAL_FUNCTION = 1,
    EXCEPTION_ILLEGAL_ADDRESS = 2,
    EXCEPTION_ILLEGAL_VALUE = 3,
    EXCEPTION_DEVICE_FAILURE = 4,
    EXCEPTION_ACKNOWLEDGE = 5,
    EXCEPTION_BUSY = 6,
    EXCEPTION_NO_PATH = 0x0A,
    EXCEPTION_TARGET_SILENT = 0x0B,
};

struct pdu {
    uint8_t bytes[PDU_LIMIT];
    size_t length;
};

// A request, with what its reply must look like.
struct request {
    struct pdu pdu;
    uint16_t count;                // registers or bits
    size_t reply_length;           // of the PDU of a reply that is no exception
    const struct scatter *scatter; // or NULL
};

// Values are passed as words throughout; a bit is a word of 0 or 1.
uint8_t function_for_reading(enum table table);
void request_read(struct request *request, enum table table, uint16_t address, uint16_t count);
void request_scattered(struct request *request, const struct scatter *scatter, const uint16_t *addresses,
                       uint16_t count);
// `function` is 5, 6, 15 or 16.
void request_write(struct request *request, uint8_t function, uint16_t address, const uint16_t *words,
                   uint16_t count);
// The `request->count` values in the reply that a link has matched to this read.
void reply_words(const struct request *request, const struct pdu *reply, uint16_t *words);
// "illegal data address"; NULL for a code that the standard does not name.
const char *exception_name(uint8_t code);

// The parts of which requests and replies are made.
bool function_writes(uint8_t function);
// The bytes that `count` values take.
size_t values_size(enum table table, size_t count);
void values_get(enum table table, const uint8_t *bytes, uint16_t *words, size_t count);
void pdu_start(struct pdu *pdu, uint8_t function);
// `width` is 1 or 2 bytes.
void pdu_add_number(struct pdu *pdu, uint16_t number, size_t width);
// Adds the byte count, then the values.
void pdu_add_values(struct pdu *pdu, enum table table, const uint16_t *words, size_t count);
// The bytes that one register takes in the reply to a scattered read.
size_t scatter_entry_size(const struct scatter *scatter);
