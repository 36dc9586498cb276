#include "modbus/serve.h"

#include "base/memory.h"
#include "modbus/bytes.h"

enum {
    HEAD_SIZE = 5 // a function, an address, and a count or value
};

static const struct kind {
    uint8_t function;
    uint16_t limit;
    enum table table;
} kinds[] = {
    {FUNCTION_READ_COILS, READ_BIT_LIMIT, TABLE_COIL},
    {FUNCTION_READ_DISCRETE, READ_BIT_LIMIT, TABLE_DISCRETE},
    {FUNCTION_READ_HOLDING, READ_REGISTER_LIMIT, TABLE_HOLDING},
    {FUNCTION_READ_INPUT, READ_REGISTER_LIMIT, TABLE_INPUT},
    {FUNCTION_WRITE_COIL, 1, TABLE_COIL},
    {FUNCTION_WRITE_REGISTER, 1, TABLE_HOLDING},
    {FUNCTION_WRITE_COILS, WRITE_BIT_LIMIT, TABLE_COIL},
    {FUNCTION_WRITE_REGISTERS, WRITE_REGISTER_LIMIT, TABLE_HOLDING},
};

static const struct kind *kind_find(uint8_t function) {
    for (size_t i = 0; i < LENGTH(kinds); i++) {
        if (kinds[i].function == function) {
            return &kinds[i];
        }
    }
    return NULL;
}

static bool function_writes_many(uint8_t function) {
    return function == FUNCTION_WRITE_COILS || function == FUNCTION_WRITE_REGISTERS;
}

size_t rtu_request_length(const uint8_t *bytes, size_t length, const struct scatter *scatter) {
    if (length < RTU_OVERHEAD + 1) {
        return 0;
    }
    const uint8_t *pdu = bytes + 1;
    if (scatter && pdu[0] == scatter->function) {
        size_t count = number_get(pdu + 1, scatter->count_bytes);
        return RTU_OVERHEAD + 1 + scatter->count_bytes + count * scatter->address_bytes;
    }
    if (function_writes_many(pdu[0])) {
        return length > 1 + HEAD_SIZE ? RTU_OVERHEAD + HEAD_SIZE + 1 + (size_t)pdu[HEAD_SIZE] : 0;
    }
    return kind_find(pdu[0]) ? RTU_OVERHEAD + HEAD_SIZE : rtu_intact_length(bytes, length);
}

static uint8_t parse_scattered(struct query *query, const struct pdu *request) {
    const struct scatter *scatter = query->scatter;
    size_t head = 1 + (size_t)scatter->count_bytes;
    if (request->length < head) {
        return EXCEPTION_ILLEGAL_VALUE;
    }
    query->table = scatter->table;
    query->count = number_get(request->bytes + 1, scatter->count_bytes);
    if (query->count == 0 || query->count > scatter->max ||
        request->length != head + (size_t)query->count * scatter->address_bytes) {
        return EXCEPTION_ILLEGAL_VALUE;
    }
    for (size_t i = 0; i < query->count; i++) {
        const uint8_t *address = request->bytes + head + i * scatter->address_bytes;
        query->words[i] = (uint16_t)(scatter->base + number_get(address, scatter->address_bytes));
    }
    return 0;
}

static bool parse_single_write(struct query *query, const struct pdu *request) {
    uint16_t value = word_get(request->bytes + 3);
    bool coil = query->table == TABLE_COIL;
    query->count = 1;
    query->words[0] = coil ? value == COIL_ON : value;
    return request->length == HEAD_SIZE && (!coil || value == COIL_ON || value == 0);
}

static bool parse_range(struct query *query, const struct pdu *request, uint16_t limit) {
    query->count = word_get(request->bytes + 3);
    if (query->count == 0 || query->count > limit) {
        return false;
    }
    if (!query->writes) {
        return request->length == HEAD_SIZE;
    }
    size_t size = values_size(query->table, query->count);
    if (request->length != HEAD_SIZE + 1 + size || request->bytes[HEAD_SIZE] != size) {
        return false;
    }
    values_get(query->table, request->bytes + HEAD_SIZE + 1, query->words, query->count);
    return true;
}

uint8_t query_parse(struct query *query, const struct pdu *request, const struct scatter *scatter) {
    query->function = request->length > 0 ? request->bytes[0] : 0;
    query->scatter = scatter && scatter->function == query->function ? scatter : NULL;
    query->writes = function_writes(query->function);
    query->address = query->count = 0;
    if (query->scatter) {
        return parse_scattered(query, request);
    }
    const struct kind *kind = kind_find(query->function);
    if (!kind) {
        return EXCEPTION_ILLEGAL_FUNCTION;
    }
    query->table = kind->table;
    if (request->length < HEAD_SIZE) {
        return EXCEPTION_ILLEGAL_VALUE;
    }
    query->address = word_get(request->bytes + 1);
    if (!(kind->limit == 1 ? parse_single_write(query, request) : parse_range(query, request, kind->limit))) {
        return EXCEPTION_ILLEGAL_VALUE;
    }
    return query->address + query->count > UINT16_MAX + 1 ? EXCEPTION_ILLEGAL_ADDRESS : 0;
}

static void reply_scattered(const struct query *query, const uint16_t *words, struct pdu *reply) {
    const struct scatter *scatter = query->scatter;
    pdu_add_number(reply, query->count, scatter->count_bytes);
    for (size_t i = 0; i < query->count; i++) {
        if (scatter->echoes_addresses) {
            pdu_add_number(reply, (uint16_t)(query->words[i] - scatter->base), scatter->address_bytes);
        }
        pdu_add_number(reply, words[i], 2);
    }
}

static uint16_t acknowledged_number(const struct query *query) {
    if (query->function == FUNCTION_WRITE_COIL) {
        return query->words[0] ? COIL_ON : 0;
    }
    return function_writes_many(query->function) ? query->count : query->words[0];
}

void query_reply(const struct query *query, const uint16_t *words, struct pdu *reply) {
    pdu_start(reply, query->function);
    if (query->scatter) {
        reply_scattered(query, words, reply);
    } else if (query->writes) {
        pdu_add_number(reply, query->address, 2);
        pdu_add_number(reply, acknowledged_number(query), 2);
    } else {
        pdu_add_values(reply, query->table, words, query->count);
    }
}

void exception_reply(uint8_t function, uint8_t exception, struct pdu *reply) {
    pdu_start(reply, function | EXCEPTION_FLAG);
    pdu_add_number(reply, exception, 1);
}
