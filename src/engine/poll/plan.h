// The planner: the set of reads that covers what is needed in the least bus time. Pure.
#pragma once

#include "modbus/pdu.h"
#include "profile/profile.h"

enum read_kind {
    READ_RANGE,
    READ_SCATTERED,
    READ_FIXED
};

struct read {
    enum read_kind kind;
    enum table table;
    uint16_t address, count;
    uint16_t addresses[SCATTER_LIMIT]; // unless it is a range
};

// Registers that must come in one reply. A list of needs is sorted by table and address.
struct need {
    enum table table;
    uint16_t address, count;
    uint16_t floor;   // a range that covers this need starts here or later
    bool scatterable; // a scattered read may fetch it
    bool alone;
};

// What a transaction costs: `request`, and `byte` for each byte of its two PDUs.
struct tariff {
    duration request, byte;
};

// Starts zeroed.
struct plan {
    struct read *reads;
    size_t count;
};

// Replaces the plan's reads. With `ranges_only` it uses no scattered or fixed read.
void plan_make(struct plan *plan, const struct profile *profile, const struct tariff *tariff,
               const struct need *needs, size_t count, bool ranges_only);
void plan_release(struct plan *plan);

duration read_cost(const struct read *read, const struct profile *profile, const struct tariff *tariff);
void read_to_request(const struct read *read, const struct profile *profile, struct request *request);
// "holding 4-7", in the profile's numbering.
void read_describe(const struct read *read, const struct profile *profile, char *out, size_t size);
uint16_t read_limit(const struct profile *profile, enum table table);
