#include "engine/poll/plan.h"

#include <stdlib.h>
#include <string.h>

enum {
    RANGE_REQUEST_BYTES = 5,
    RANGE_REPLY_HEAD_BYTES = 2
};

// The cheapest way to cover the needs before some index, for one fill of the last scattered read.
struct choice {
    duration cost;
    uint32_t from; // the first need of the last range, or the last need if that is scattered
    bool scattered;
};

struct search {
    const struct tariff *tariff;
    const struct scatter *scatter; // or NULL
    const struct need *needs;      // of one table
    size_t count, fills;
    uint16_t limit;
    struct choice *choices;
};

uint16_t read_limit(const struct profile *profile, enum table table) {
    return table_holds_bits(table) ? profile->protocol.max_read_bits : profile->protocol.max_read;
}

static duration range_cost(const struct tariff *tariff, enum table table, unsigned count) {
    unsigned data = table_holds_bits(table) ? (count + 7) / 8 : 2 * count;
    return tariff->request + tariff->byte * (RANGE_REQUEST_BYTES + RANGE_REPLY_HEAD_BYTES + data);
}

static duration scatter_head_cost(const struct tariff *tariff, const struct scatter *scatter) {
    return tariff->request + tariff->byte * 2 * (1 + scatter->count_bytes);
}

static duration scatter_item_cost(const struct tariff *tariff, const struct scatter *scatter) {
    return tariff->byte * (2 + scatter->address_bytes * (scatter->echoes_addresses ? 2 : 1));
}

duration read_cost(const struct read *read, const struct profile *profile, const struct tariff *tariff) {
    if (read->kind != READ_SCATTERED) {
        return range_cost(tariff, read->table, read->count);
    }
    const struct scatter *scatter = profile_scatter(profile);
    return scatter_head_cost(tariff, scatter) + read->count * scatter_item_cost(tariff, scatter);
}

static bool can_scatter(const struct scatter *scatter, const struct need *need) {
    return scatter && need->scatterable && !need->alone && need->count == 1 &&
           need->address >= scatter->base &&
           (scatter->address_bytes == 2 || need->address - scatter->base <= UINT8_MAX);
}

static unsigned span(const struct need *first, const struct need *last) {
    return (unsigned)last->address + last->count - first->address;
}

static struct choice *choice_at(const struct search *search, size_t covered, size_t fill) {
    return &search->choices[covered * search->fills + fill];
}

static void offer(struct choice *best, duration before, duration cost, size_t from, bool scattered) {
    if (before != NEVER && before + cost < best->cost) {
        *best = (struct choice){before + cost, (uint32_t)from, scattered};
    }
}

static void cover_next(const struct search *search, size_t index, size_t fill) {
    const struct need *need = &search->needs[index];
    struct choice *best = choice_at(search, index + 1, fill);
    for (size_t from = index + 1; from-- > 0;) {
        const struct need *first = &search->needs[from];
        if (from < index && (first->address < need->floor || span(first, need) > search->limit)) {
            break;
        }
        offer(best, choice_at(search, from, fill)->cost,
              range_cost(search->tariff, need->table, span(first, need)), from, false);
    }
    if (can_scatter(search->scatter, need)) {
        size_t before = (fill + search->fills - 1) % search->fills;
        duration head = before == 0 ? scatter_head_cost(search->tariff, search->scatter) : 0;
        offer(best, choice_at(search, index, before)->cost,
              head + scatter_item_cost(search->tariff, search->scatter), index, true);
    }
}

static struct read *add_read(struct plan *plan, enum read_kind kind, enum table table, uint16_t address) {
    struct read *read = &plan->reads[plan->count++];
    *read = (struct read){.kind = kind, .table = table, .address = address};
    return read;
}

// Follows the choices back from the end, then adds their reads in the order of the addresses.
static void add_choices(struct plan *plan, const struct search *search) {
    size_t fill = 0;
    for (size_t other = 1; other < search->fills; other++) {
        if (choice_at(search, search->count, other)->cost < choice_at(search, search->count, fill)->cost) {
            fill = other;
        }
    }
    uint32_t *range_length = memory_alloc(search->count, sizeof(*range_length));
    for (size_t covered = search->count; covered > 0;) {
        const struct choice *choice = choice_at(search, covered, fill);
        range_length[choice->from] = choice->scattered ? 0 : (uint32_t)covered - choice->from;
        fill = choice->scattered ? (fill + search->fills - 1) % search->fills : fill;
        covered = choice->from;
    }
    struct read *scattered = NULL;
    for (size_t i = 0; i < search->count; i += range_length[i] ? range_length[i] : 1) {
        const struct need *need = &search->needs[i];
        if (range_length[i]) {
            add_read(plan, READ_RANGE, need->table, need->address)->count =
                (uint16_t)span(need, need + range_length[i] - 1);
            continue;
        }
        if (!scattered || scattered->count == search->fills) {
            scattered = add_read(plan, READ_SCATTERED, need->table, need->address);
        }
        scattered->addresses[scattered->count++] = need->address;
    }
    free(range_length);
}

static void plan_table(struct plan *plan, struct search *search) {
    search->fills = search->scatter ? search->scatter->max : 1;
    search->choices = memory_alloc((search->count + 1) * search->fills, sizeof(*search->choices));
    for (size_t i = 1; i < (search->count + 1) * search->fills; i++) {
        search->choices[i].cost = NEVER;
    }
    for (size_t index = 0; index < search->count; index++) {
        for (size_t fill = 0; fill < search->fills; fill++) {
            cover_next(search, index, fill);
        }
    }
    add_choices(plan, search);
    free(search->choices);
}

static bool fixed_read_gives(const struct fixed_read *fixed, const struct need *need) {
    for (size_t i = 0; i < fixed->count; i++) {
        if (need->table == fixed->table && need->address == fixed->returns[i]) {
            return need->count == 1 && !need->alone;
        }
    }
    return false;
}

// Uses the fixed read if it saves a request. Returns the count of needs that are left.
static size_t take_fixed_read(struct plan *plan, const struct fixed_read *fixed, struct need *needs,
                              size_t count) {
    size_t given = 0, left = 0;
    for (size_t i = 0; i < count; i++) {
        given += fixed_read_gives(fixed, &needs[i]);
    }
    if (given < 2) {
        return count;
    }
    struct read *read = add_read(plan, READ_FIXED, fixed->table, fixed->returns[0]);
    read->count = (uint16_t)fixed->count;
    memcpy(read->addresses, fixed->returns, fixed->count * sizeof(*fixed->returns));
    for (size_t i = 0; i < count; i++) {
        if (!fixed_read_gives(fixed, &needs[i])) {
            needs[left++] = needs[i];
        }
    }
    return left;
}

void plan_make(struct plan *plan, const struct profile *profile, const struct tariff *tariff,
               const struct need *needs, size_t count, bool ranges_only) {
    plan_release(plan);
    if (count == 0) {
        return;
    }
    plan->reads = memory_alloc(count, sizeof(*plan->reads));
    struct need *left = memory_copy(needs, count, sizeof(*needs));
    for (size_t i = 0; i < profile->protocol.fixed_read_count && !ranges_only; i++) {
        count = take_fixed_read(plan, &profile->protocol.fixed_reads[i], left, count);
    }
    const struct scatter *scatter = ranges_only ? NULL : profile_scatter(profile);
    for (size_t start = 0, end = 0; start < count; start = end) {
        enum table table = left[start].table;
        while (end < count && left[end].table == table) {
            end++;
        }
        plan_table(plan, &(struct search){.tariff = tariff,
                                          .scatter = scatter && scatter->table == table ? scatter : NULL,
                                          .needs = left + start,
                                          .count = end - start,
                                          .limit = read_limit(profile, table)});
    }
    free(left);
    plan->reads = memory_resize(plan->reads, plan->count, sizeof(*plan->reads));
}

void plan_release(struct plan *plan) {
    free(plan->reads);
    *plan = (struct plan){0};
}

void read_to_request(const struct read *read, const struct profile *profile, struct request *request) {
    if (read->kind == READ_SCATTERED) {
        request_scattered(request, profile_scatter(profile), read->addresses, read->count);
    } else {
        request_read(request, read->table, read->address, read->count);
    }
}

void read_describe(const struct read *read, const struct profile *profile, char *out, size_t size) {
    int first = read->address - profile->protocol.address_offset;
    text_print(out, size, "%s %d", table_names[read->table], first);
    if (read->kind == READ_RANGE && read->count > 1) {
        text_print(out + strlen(out), size - strlen(out), "-%d", first + read->count - 1);
    }
    for (size_t i = 1; read->kind != READ_RANGE && i < read->count; i++) {
        text_print(out + strlen(out), size - strlen(out), ", %d",
                   read->addresses[i] - profile->protocol.address_offset);
    }
}
