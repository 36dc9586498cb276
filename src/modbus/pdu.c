#include "modbus/pdu.h"

#include "base/memory.h"
#include "modbus/bytes.h"

#include <assert.h>
#include <string.h>

bool function_writes(uint8_t function) {
    return function == FUNCTION_WRITE_COIL || function == FUNCTION_WRITE_REGISTER ||
           function == FUNCTION_WRITE_COILS || function == FUNCTION_WRITE_REGISTERS;
}

uint8_t function_for_reading(enum table table) {
    static const uint8_t functions[TABLE_COUNT] = {
        [TABLE_COIL] = FUNCTION_READ_COILS,
        [TABLE_DISCRETE] = FUNCTION_READ_DISCRETE,
        [TABLE_INPUT] = FUNCTION_READ_INPUT,
        [TABLE_HOLDING] = FUNCTION_READ_HOLDING,
    };
    return functions[table];
}

size_t values_size(enum table table, size_t count) {
    return table_holds_bits(table) ? (count + 7) / 8 : 2 * count;
}

void values_get(enum table table, const uint8_t *bytes, uint16_t *words, size_t count) {
    for (size_t i = 0; i < count; i++) {
        words[i] = table_holds_bits(table) ? bit_get(bytes, i) : word_get(bytes + 2 * i);
    }
}

void pdu_start(struct pdu *pdu, uint8_t function) {
    pdu->bytes[0] = function;
    pdu->length = 1;
}

void pdu_add_number(struct pdu *pdu, uint16_t number, size_t width) {
    assert(pdu->length + width <= PDU_LIMIT);
    if (width == 2) {
        pdu->bytes[pdu->length++] = (uint8_t)(number >> 8);
    }
    pdu->bytes[pdu->length++] = (uint8_t)number;
}

void pdu_add_values(struct pdu *pdu, enum table table, const uint16_t *words, size_t count) {
    size_t size = values_size(table, count);
    assert(pdu->length + 1 + size <= PDU_LIMIT);
    pdu_add_number(pdu, (uint16_t)size, 1);
    uint8_t *bytes = memset(pdu->bytes + pdu->length, 0, size);
    for (size_t i = 0; i < count; i++) {
        if (table_holds_bits(table)) {
            bytes[i / 8] |= (uint8_t)((words[i] != 0) << (i % 8));
        } else {
            word_put(bytes + 2 * i, words[i]);
        }
    }
    pdu->length += size;
}

size_t scatter_entry_size(const struct scatter *scatter) {
    return 2 + (scatter->echoes_addresses ? scatter->address_bytes : 0);
}

void request_read(struct request *request, enum table table, uint16_t address, uint16_t count) {
    assert(count <= (table_holds_bits(table) ? READ_BIT_LIMIT : READ_REGISTER_LIMIT));
    pdu_start(&request->pdu, function_for_reading(table));
    pdu_add_number(&request->pdu, address, 2);
    pdu_add_number(&request->pdu, count, 2);
    request->count = count;
    request->reply_length = 2 + values_size(table, count);
    request->scatter = NULL;
}

void request_scattered(struct request *request, const struct scatter *scatter, const uint16_t *addresses,
                       uint16_t count) {
    assert(count <= SCATTER_LIMIT);
    pdu_start(&request->pdu, scatter->function);
    pdu_add_number(&request->pdu, count, scatter->count_bytes);
    for (size_t i = 0; i < count; i++) {
        pdu_add_number(&request->pdu, (uint16_t)(addresses[i] - scatter->base), scatter->address_bytes);
    }
    request->count = count;
    request->reply_length = 1 + scatter->count_bytes + count * scatter_entry_size(scatter);
    request->scatter = scatter;
}

void request_write(struct request *request, uint8_t function, uint16_t address, const uint16_t *words,
                   uint16_t count) {
    assert(function_writes(function));
    struct pdu *pdu = &request->pdu;
    pdu_start(pdu, function);
    pdu_add_number(pdu, address, 2);
    if (function == FUNCTION_WRITE_COIL) {
        pdu_add_number(pdu, words[0] ? COIL_ON : 0, 2);
    } else if (function == FUNCTION_WRITE_REGISTER) {
        pdu_add_number(pdu, words[0], 2);
    } else {
        pdu_add_number(pdu, count, 2);
        pdu_add_values(pdu, function == FUNCTION_WRITE_COILS ? TABLE_COIL : TABLE_HOLDING, words, count);
    }
    request->count = count;
    request->reply_length = 5;
    request->scatter = NULL;
}

void reply_words(const struct request *request, const struct pdu *reply, uint16_t *words) {
    assert(reply->length == request->reply_length);
    const struct scatter *scatter = request->scatter;
    if (!scatter) {
        bool bits = request->pdu.bytes[0] <= FUNCTION_READ_DISCRETE;
        values_get(bits ? TABLE_COIL : TABLE_HOLDING, reply->bytes + 2, words, request->count);
        return;
    }
    const uint8_t *entries = reply->bytes + 1 + scatter->count_bytes;
    for (size_t i = 0; i < request->count; i++) {
        words[i] = word_get(entries + (i + 1) * scatter_entry_size(scatter) - 2);
    }
}

const char *exception_name(uint8_t code) {
    static const char *const names[] = {
        [1] = "illegal function",
        [2] = "illegal data address",
        [3] = "illegal data value",
        [4] = "device failure",
        [5] = "acknowledge",
        [6] = "device busy",
        [7] = "negative acknowledge",
        [8] = "memory parity error",
        [0x0A] = "gateway path unavailable",
        [0x0B] = "gateway target failed to respond",
    };
    return code < LENGTH(names) ? names[code] : NULL;
}
