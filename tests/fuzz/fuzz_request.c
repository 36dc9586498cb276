// Whatever a client sends, a request that is accepted can be built again, and is given a reply that fits it.
#include "modbus/match.h"
#include "modbus/serve.h"

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static const struct scatter scatters[] = {
    {.function = 0x43, .max = SCATTER_LIMIT, .count_bytes = 1, .address_bytes = 1, .base = 30000},
    {.function = 0x42, .max = SCATTER_LIMIT, .count_bytes = 2, .address_bytes = 2, .echoes_addresses = true},
};

static void require(bool condition) {
    if (!condition) {
        abort();
    }
}

static void try_request(const struct pdu *pdu, const struct scatter *scatter) {
    static const uint16_t values[READ_BIT_LIMIT];
    struct query query;
    if (query_parse(&query, pdu, scatter) != 0) {
        return;
    }
    struct request request;
    if (query.scatter) {
        request_scattered(&request, scatter, query.words, query.count);
    } else if (query.writes) {
        request_write(&request, query.function, query.address, query.words, query.count);
    } else {
        request_read(&request, query.table, query.address, query.count);
    }
    // The last byte of a write of coils may have bits to spare.
    size_t significant = pdu->length - (query.function == FUNCTION_WRITE_COILS);
    require(request.pdu.length == pdu->length && memcmp(request.pdu.bytes, pdu->bytes, significant) == 0);

    struct frame frame;
    rtu_wrap(&frame, 1, pdu);
    require(rtu_request_length(frame.bytes, frame.length, scatter) == frame.length);
    struct pdu reply;
    query_reply(&query, values, &reply);
    require(reply_fits(&request, &reply));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    struct mbap header;
    struct pdu pdu;
    bool whole = mbap_unwrap(data, size, &header, &pdu) == MBAP_WHOLE;
    for (size_t i = 0; i < sizeof(scatters) / sizeof(scatters[0]); i++) {
        rtu_request_length(data, size, &scatters[i]);
        if (whole) {
            try_request(&pdu, &scatters[i]);
        }
    }
    return 0;
}
