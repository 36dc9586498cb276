#include "modgate-sim/reads.h"

static bool cell_is_present(const struct unit *unit, const struct cell *cell) {
    for (size_t i = 0; i < cell->points.count; i++) {
        if (unit->image.known[cell->points.items[i]]) {
            return true;
        }
    }
    return false;
}

// Whether an address that no point declares lies between two that are declared.
static bool is_gap(const struct profile *profile, enum table table, uint32_t address) {
    size_t next = profile_cell_from(profile, table, address);
    return next > 0 && next < profile->cell_count && profile->cells[next - 1].table == table &&
           profile->cells[next].table == table;
}

static bool word_read(const struct unit *unit, enum table table, uint32_t address, uint16_t *word) {
    const struct profile *profile = unit->profile;
    const struct cell *cell = profile_cell(profile, table, address);
    *word = cell ? unit->image.words[cell - profile->cells] : 0;
    return cell ? cell_is_present(unit, cell)
                : profile->protocol.read_gaps && is_gap(profile, table, address);
}

static void word_clear(struct unit *unit, enum table table, uint32_t address) {
    const struct cell *cell = profile_cell(unit->profile, table, address);
    for (size_t i = 0; cell && i < cell->points.count; i++) {
        uint32_t index = cell->points.items[i];
        const struct point *point = &unit->profile->points[index];
        if (point->read_clears) {
            point_clear(point, image_words(&unit->image, index));
            unit_log(unit, "a read cleared %s", point->name);
        }
    }
}

// The addresses that the query reads if they are not consecutive, else NULL.
static const uint16_t *listed_addresses(const struct protocol *protocol, enum table table,
                                        const struct query *query) {
    for (size_t i = 0; !query->scatter && i < protocol->fixed_read_count; i++) {
        const struct fixed_read *fixed = &protocol->fixed_reads[i];
        if (fixed->table == table && fixed->returns[0] == query->address && fixed->count == query->count) {
            return fixed->returns;
        }
    }
    return query->scatter ? query->words : NULL;
}

uint8_t reads_answer(struct unit *unit, const struct query *query, uint16_t *words) {
    const struct protocol *protocol = &unit->profile->protocol;
    enum table table =
        query->table == TABLE_INPUT && protocol->inputs_are_holding ? TABLE_HOLDING : query->table;
    const uint16_t *listed = listed_addresses(protocol, table, query);
    unsigned limit = table_holds_bits(table) ? protocol->max_read_bits : protocol->max_read;
    if (!listed && query->count > limit) {
        return unit_refuse(unit, EXCEPTION_ILLEGAL_VALUE, "a read of %u; the limit is %u", query->count,
                           limit);
    }
    for (unsigned i = 0; i < query->count; i++) {
        unsigned address = listed ? listed[i] : query->address + i;
        if (!word_read(unit, table, address, &words[i])) {
            return unit_refuse(unit, EXCEPTION_ILLEGAL_ADDRESS, "it has no %s %u", table_names[table],
                               address);
        }
    }
    for (unsigned i = 0; i < query->count; i++) {
        word_clear(unit, table, listed ? listed[i] : query->address + i);
    }
    return 0;
}
