#include "profile/loader/protocol.h"

#include <string.h>

enum {
    READ_LIMIT = 125,
    READ_BITS_LIMIT = 2000,
    WRITE_LIMIT = 123,
    FUNCTION_LIMIT = 127,
    ILLEGAL_VALUE = 3,
    SILENCE_CHARACTERS_LIMIT = 1000,
};

static const uint8_t standard_functions[] = {1, 2, 3, 4, 5, 6, 15, 16};

static void read_functions(struct loader *loader, const struct node *list, struct protocol *protocol) {
    if (!read_list(list, "functions", loader->problems)) {
        for (size_t i = 0; i < LENGTH(standard_functions); i++) {
            protocol->functions[standard_functions[i]] = true;
        }
        return;
    }
    for (size_t i = 0; i < list->count; i++) {
        struct code_range range = {0};
        if (loader_range(loader, list->items[i], "a function", (struct code_range){1, FUNCTION_LIMIT},
                         &range)) {
            for (int64_t function = range.low; function <= range.high; function++) {
                protocol->functions[function] = true;
            }
        }
    }
}

static void read_timing(struct loader *loader, const struct node *node, struct protocol *protocol) {
    protocol->request_interval = loader_duration(loader, node, "request_interval", HOUR, 0);
    protocol->silence = loader_duration(loader, node, "silence", 10 * SECOND, 0);
    protocol->write_pause = loader_duration(loader, node, "write_pause", MINUTE, 0);
    protocol->latency = loader_duration(loader, node, "latency", MINUTE, 0);
    protocol->timeout = loader_duration(loader, node, "timeout", MINUTE, 0);
    loader->readback_delay = loader_duration(loader, node, "readback_delay", MINUTE, 0);
    const struct node *characters = node_get(node, "silence_characters");
    if (read_number(characters, "silence_characters", &protocol->silence_characters, loader->problems) &&
        (protocol->silence_characters < 0 || protocol->silence_characters > SILENCE_CHARACTERS_LIMIT)) {
        problems_add(loader->problems, characters->at, "silence_characters must be from 0 to %d",
                     SILENCE_CHARACTERS_LIMIT);
    }
}

static void read_exceptions(struct loader *loader, const struct node *map, struct protocol *protocol) {
    if (!read_map(map, "exceptions", NULL, loader->problems)) {
        return;
    }
    struct named_exception *all = arena_alloc(&loader->profile->arena, map->count, sizeof(*all));
    for (size_t i = 0; i < map->count; i++) {
        int64_t code = 0;
        const char *meaning = "";
        read_integer(map->keys[i], "an exception's code", 1, UINT8_MAX, &code, loader->problems);
        read_text(map->items[i], "an exception's meaning", &meaning, loader->problems);
        all[i] = (struct named_exception){(uint8_t)code, loader_keep_text(loader, meaning)};
    }
    protocol->exceptions = all;
    protocol->exception_count = map->count;
}

static void read_fixed_read(struct loader *loader, const struct node *node, struct fixed_read *read) {
    static const char *const keys[] = {"input", "holding", NULL};
    if (!read_map(node, "a fixed read", keys, loader->problems)) {
        return;
    }
    const struct node *list = node->count == 1 ? node->items[0] : NULL;
    if (!list || list->kind != NODE_LIST || list->count < 2 || list->count > SCATTER_LIMIT) {
        problems_add(loader->problems, node->at,
                     "a fixed read is one table with 2 to %d addresses, such as {input: [0x70, 0x72]}",
                     SCATTER_LIMIT);
        return;
    }
    uint16_t returns[SCATTER_LIMIT] = {0};
    for (size_t i = 0; i < list->count; i++) {
        loader_address(loader, list->items[i], 0, i == 0 ? (unsigned)list->count : 1, &returns[i]);
    }
    *read = (struct fixed_read){node_get(node, "input") ? TABLE_INPUT : TABLE_HOLDING,
                                loader_keep(loader, returns, list->count, sizeof(*returns)), list->count};
}

static void read_scatter(struct loader *loader, const struct node *node, struct scatter *scatter) {
    static const char *const keys[] = {
        "function",           "table", "max", "count_bytes", "address_bytes", "base", "echoes_addresses",
        "exception_function", NULL};
    static const char *const tables[] = {"input", "holding", NULL};
    const char *what = "a scattered read";
    if (!read_map(node, what, keys, loader->problems)) {
        return;
    }
    const struct node *function = loader_require(loader, node, what, "function");
    loader_require(loader, node, what, "table");
    loader_require(loader, node, what, "max");
    scatter->function = (uint8_t)loader_integer(loader, node, "function", 1, FUNCTION_LIMIT, 0);
    if (function && memchr(standard_functions, scatter->function, sizeof(standard_functions))) {
        problems_add(loader->problems, function->at,
                     "function %u is a standard read or write; give the vendor's own code",
                     scatter->function);
    }
    scatter->exception_function =
        (uint8_t)(loader_integer(loader, node, "exception_function", 1, UINT8_MAX, 0) & FUNCTION_LIMIT);
    scatter->table = loader_choice(loader, node, "table", tables, 0) ? TABLE_HOLDING : TABLE_INPUT;
    scatter->max = (uint8_t)loader_integer(loader, node, "max", 1, SCATTER_LIMIT, 1);
    scatter->count_bytes = (uint8_t)loader_integer(loader, node, "count_bytes", 1, 2, 1);
    scatter->address_bytes = (uint8_t)loader_integer(loader, node, "address_bytes", 1, 2, 2);
    scatter->base = (uint16_t)loader_integer(loader, node, "base", 0, UINT16_MAX, 0);
    scatter->echoes_addresses = loader_flag(loader, node, "echoes_addresses", false);
}

static void read_special_reads(struct loader *loader, const struct node *node, struct protocol *protocol) {
    const struct node *list = node_get(node, "fixed_reads");
    if (read_list(list, "fixed_reads", loader->problems)) {
        struct fixed_read *reads = arena_alloc(&loader->profile->arena, list->count, sizeof(*reads));
        for (size_t i = 0; i < list->count; i++) {
            read_fixed_read(loader, list->items[i], &reads[i]);
        }
        protocol->fixed_reads = reads;
        protocol->fixed_read_count = list->count;
    }
    list = node_get(node, "scattered_reads");
    if (read_list(list, "scattered_reads", loader->problems)) {
        struct scatter *scatters = arena_alloc(&loader->profile->arena, list->count, sizeof(*scatters));
        for (size_t i = 0; i < list->count; i++) {
            read_scatter(loader, list->items[i], &scatters[i]);
        }
        protocol->scatters = scatters;
        protocol->scatter_count = list->count;
    }
}

void protocol_read(struct loader *loader, const struct node *node) {
    static const char *const keys[] = {"functions",          "max_read",        "max_read_bits",
                                       "max_write",          "read_gaps",       "address_offset",
                                       "inputs_are_holding", "single_write",    "readback_delay",
                                       "request_interval",   "silence",         "silence_characters",
                                       "write_pause",        "latency",         "timeout",
                                       "traffic_timeout",    "exceptions",      "invalid_value_exception",
                                       "fixed_reads",        "scattered_reads", NULL};
    struct protocol *protocol = &loader->profile->protocol;
    read_map(node, "protocol", keys, loader->problems);
    read_functions(loader, node_get(node, "functions"), protocol);
    const bool *has = protocol->functions;
    loader->implies_bit_functions = !has[1] && !has[2] && !has[5] && !has[15];
    protocol->max_read = (uint16_t)loader_integer(loader, node, "max_read", 1, READ_LIMIT, READ_LIMIT);
    protocol->max_read_bits =
        (uint16_t)loader_integer(loader, node, "max_read_bits", 1, READ_BITS_LIMIT, READ_BITS_LIMIT);
    protocol->max_write = (uint16_t)loader_integer(loader, node, "max_write", 1, WRITE_LIMIT, WRITE_LIMIT);
    protocol->read_gaps = loader_flag(loader, node, "read_gaps", true);
    protocol->address_offset = loader_integer(loader, node, "address_offset", -1000000, UINT16_MAX, 0);
    protocol->inputs_are_holding = loader_flag(loader, node, "inputs_are_holding", false);
    protocol->invalid_value_exception =
        (uint8_t)loader_integer(loader, node, "invalid_value_exception", 1, UINT8_MAX, ILLEGAL_VALUE);
    loader->single_write = loader_flag(loader, node, "single_write", false);
    read_timing(loader, node, protocol);
    read_exceptions(loader, node_get(node, "exceptions"), protocol);
    read_special_reads(loader, node, protocol);
}
