#include "../unit.h"
#include "engine/poll/plan.h"

enum {
    MOST_NEEDS = 9
};

struct problem {
    struct profile profile;
    struct scatter scatter;
    struct tariff tariff;
    struct need needs[MOST_NEEDS];
    size_t count;
};

static void invent(struct problem *problem, uint64_t *seed) {
    *problem = (struct problem){
        .scatter = {.function = 0x43,
                    .table = TABLE_INPUT,
                    .max = (uint8_t)(2 + random_below(seed, 4)),
                    .count_bytes = 1,
                    .address_bytes = (uint8_t)(1 + random_below(seed, 2))},
        .tariff = {.request = random_below(seed, 40), .byte = 1 + random_below(seed, 3)},
        .count = 1 + random_below(seed, MOST_NEEDS),
    };
    struct protocol *protocol = &problem->profile.protocol;
    protocol->max_read = (uint16_t)(4 + random_below(seed, 30));
    protocol->scatters = &problem->scatter;
    protocol->scatter_count = 1;
    protocol->functions[0x43] = random_below(seed, 2);
    uint16_t address = 0, floor = 0;
    for (size_t i = 0; i < problem->count; i++) {
        address += random_below(seed, 2) ? random_below(seed, 20) : 0;
        floor = random_below(seed, 5) ? floor : address;
        problem->needs[i] =
            (struct need){.table = TABLE_INPUT,
                          .address = address,
                          .count = (uint16_t)(random_below(seed, 3) ? 1 : 1 + random_below(seed, 4)),
                          .floor = floor,
                          .scatterable = random_below(seed, 5)};
        address += problem->needs[i].count;
    }
}

// Tries every way to put each need in a scattered read, in a new range, or in the last range so far.
static duration brute_force(const struct problem *problem, size_t at, const struct need *first,
                            const struct need *last, unsigned scattered) {
    const struct tariff *tariff = &problem->tariff;
    duration range =
        first ? tariff->request + tariff->byte * (7 + 2 * (last->address + last->count - first->address)) : 0;
    if (at == problem->count) {
        unsigned requests = (scattered + problem->scatter.max - 1) / problem->scatter.max;
        return range + requests * (tariff->request + 4 * tariff->byte) +
               scattered * tariff->byte * (2 + problem->scatter.address_bytes);
    }
    const struct need *need = &problem->needs[at];
    duration best = range + brute_force(problem, at + 1, need, need, scattered);
    if (first && first->address >= need->floor &&
        need->address + need->count - first->address <= problem->profile.protocol.max_read) {
        best = time_min(best, brute_force(problem, at + 1, first, need, scattered));
    }
    if (problem->profile.protocol.functions[0x43] && need->scatterable && need->count == 1) {
        best = time_min(best, brute_force(problem, at + 1, first, last, scattered + 1));
    }
    return best;
}

static bool covers(const struct read *read, const struct need *need) {
    for (size_t i = 0; read->kind != READ_RANGE && i < read->count; i++) {
        if (read->addresses[i] == need->address) {
            assert_true(need->scatterable && need->count == 1);
            return true;
        }
    }
    bool inside = read->kind == READ_RANGE && need->address >= read->address &&
                  need->address + need->count <= read->address + read->count;
    assert_true(!inside || read->address >= need->floor);
    return inside;
}

static void test_a_plan_covers_each_need_once_within_limits_at_the_least_cost(void **state) {
    (void)state;
    uint64_t seed = 1;
    unsigned scattered_reads = 0;
    for (int round = 0; round < 3000; round++) {
        struct problem problem;
        struct plan plan = {0};
        invent(&problem, &seed);
        plan_make(&plan, &problem.profile, &problem.tariff, problem.needs, problem.count, false);
        duration cost = 0;
        for (size_t i = 0; i < plan.count; i++) {
            bool scattered = plan.reads[i].kind == READ_SCATTERED;
            assert_in_range(plan.reads[i].count, 1,
                            scattered ? problem.scatter.max : problem.profile.protocol.max_read);
            cost += read_cost(&plan.reads[i], &problem.profile, &problem.tariff);
            scattered_reads += scattered;
        }
        for (size_t n = 0; n < problem.count; n++) {
            unsigned times = 0;
            for (size_t i = 0; i < plan.count; i++) {
                times += covers(&plan.reads[i], &problem.needs[n]);
            }
            assert_int_equal(times, 1);
        }
        assert_int_equal(cost, brute_force(&problem, 0, NULL, NULL, 0));
        plan_release(&plan);
    }
    assert_true(scattered_reads > 100);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_a_plan_covers_each_need_once_within_limits_at_the_least_cost),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
