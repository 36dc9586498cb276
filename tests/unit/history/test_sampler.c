#include "../unit.h"
#include "history/sampler.h"

#include <math.h>

static struct history_query *start(struct sampler *sampler, int from, int to, int step) {
    struct history_query *query = history_query_create("hall", "temperature");
    query->from = from * SECOND;
    query->to = to * SECOND;
    query->step = step * SECOND;
    sampler_start(sampler, query);
    return query;
}

static void assert_sample(const struct history_sample *sample, int time, double min, double mean,
                          double max) {
    assert_int_equal(sample->time, time * SECOND);
    assert_true(sample->min == min && sample->max == max);
    assert_true(fabs(sample->mean - mean) < 1e-9);
}

static void the_mean_is_weighted_by_time_and_leaves_out_gaps(void **state) {
    (void)state;
    struct sampler sampler;
    struct history_query *query = start(&sampler, 100, 140, 10);
    sampler_add(&sampler, 50 * SECOND, 10, NULL);
    sampler_add(&sampler, 109 * SECOND, 20, NULL);
    sampler_add(&sampler, 112 * SECOND, NAN, NULL);
    sampler_add(&sampler, 135 * SECOND, 0.1, NULL);
    sampler_finish(&sampler);
    assert_int_equal(query->sample_count, 4);
    assert_sample(&query->samples[0], 100, 10, 11, 20);
    assert_sample(&query->samples[1], 110, 20, 20, 20);
    assert_true(isnan(query->samples[2].mean) && isnan(query->samples[2].min));
    assert_true(query->samples[3].mean == 0.1);
    history_query_destroy(query);
}

static void a_step_never_mixes_units(void **state) {
    (void)state;
    struct sampler sampler;
    struct history_query *query = start(&sampler, 0, 20, 10);
    sampler_add(&sampler, 0, 20, "°C");
    sampler_add(&sampler, 15 * SECOND, 68, "°F");
    sampler_finish(&sampler);
    assert_sample(&query->samples[0], 0, 20, 20, 20);
    assert_string_equal(query->samples[0].unit, "°C");
    assert_sample(&query->samples[1], 10, 68, 68, 68);
    assert_string_equal(query->samples[1].unit, "°F");
    history_query_destroy(query);
}

static void steps_start_with_the_record_and_stop_at_the_limit(void **state) {
    (void)state;
    struct sampler sampler;
    struct history_query *query = start(&sampler, 0, 1000000, 10);
    sampler_add(&sampler, 999985 * SECOND, 1, NULL);
    sampler_finish(&sampler);
    assert_int_equal(query->sample_count, 2);
    assert_sample(&query->samples[0], 999980, 1, 1, 1);

    sampler_start(&sampler, query);
    sampler_add(&sampler, 0, 1, NULL);
    sampler_finish(&sampler);
    assert_true(sampler.overflowed);
    assert_int_equal(query->sample_count, HISTORY_SAMPLE_LIMIT);
    history_query_destroy(query);
}

static void random_series_agree_with_a_count_by_seconds(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (int round = 0; round < 200; round++) {
        double values[600];
        int step = 1 + (int)random_below(&seed, 50), from = (int)random_below(&seed, 100);
        struct sampler sampler;
        struct history_query *query = start(&sampler, from, LENGTH(values), step);
        for (int second = 0; second < (int)LENGTH(values); second++) {
            if (second > 0 && random_below(&seed, 10)) {
                values[second] = values[second - 1];
                continue;
            }
            values[second] = random_below(&seed, 4) ? (double)random_below(&seed, 100) : NAN;
            sampler_add(&sampler, second * SECOND, values[second], NULL);
        }
        sampler_finish(&sampler);
        assert_int_equal(query->sample_count, (LENGTH(values) - from + step - 1) / step);
        for (size_t i = 0; i < query->sample_count; i++, from += step) {
            double min = NAN, max = NAN, sum = 0, count = 0;
            for (int second = from; second < from + step && second < (int)LENGTH(values); second++) {
                min = fmin(min, values[second]);
                max = fmax(max, values[second]);
                sum += isnan(values[second]) ? 0 : values[second];
                count += !isnan(values[second]);
            }
            if (count > 0) {
                assert_sample(&query->samples[i], from, min, sum / count, max);
            } else {
                assert_true(isnan(query->samples[i].mean));
            }
        }
        history_query_destroy(query);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_mean_is_weighted_by_time_and_leaves_out_gaps),
        cmocka_unit_test(a_step_never_mixes_units),
        cmocka_unit_test(steps_start_with_the_record_and_stop_at_the_limit),
        cmocka_unit_test(random_series_agree_with_a_count_by_seconds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
