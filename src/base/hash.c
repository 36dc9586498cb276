#include "base/hash.h"

#include <endian.h>
#include <string.h>

uint64_t hash_bytes(uint64_t hash, const void *bytes, size_t length) {
    for (size_t i = 0; i < length; i++) {
        hash = (hash ^ ((const unsigned char *)bytes)[i]) * 0x100000001B3ULL;
    }
    return hash;
}

uint64_t hash_text(uint64_t hash, const char *text) {
    return text ? hash_bytes(hash, text, strlen(text) + 1) : hash_bytes(hash, "\xFF", 1);
}

uint64_t hash_number(uint64_t hash, uint64_t number) {
    uint64_t little_endian = htole64(number);
    return hash_bytes(hash, &little_endian, sizeof(little_endian));
}
