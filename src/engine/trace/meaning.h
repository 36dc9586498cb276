// What an exchange asks for, and the values that it carries. Pure.
#pragma once

#include "engine/trace/tracer.h"

struct meaning {
    char request[256]; // "read holding 4-7", in the profile's numbering
    bool writes;
    bool has_values;  // a write, or a read that was answered with data
    uint32_t *points; // those that it covers whole, by address
    size_t point_count;
};

// Puts the exchange's values into `traced->image`.
void meaning_find(struct meaning *meaning, struct traced *traced);
void meaning_release(struct meaning *meaning);
